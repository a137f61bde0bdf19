"""Writes interchange JSON out as EDIFACT, in constant memory if it is JSON Lines."""

import io
from collections.abc import Callable, Iterable

from ..._interchanges.contents import InterchangeData, Writable
from ..._interchanges.events import ContainerStart
from ..._messages.registry import Registry
from ..._syntax.findings import Finding
from ..._syntax.policy import Severities, policy_of
from .from_json import events_by_value
from .lenient_writer import LenientWriter


def write_edifact(
    values: Iterable[tuple[str, object]],
    registry: Registry,
    file: Writable,
    report: Callable[[Finding], None],
    severity: Severities | None = None,
) -> None:
    """Writes JSON values to a file as EDIFACT, and passes each error to `report`.

    Nothing of a value reaches the file until all of it has been decoded.
    """
    buffer = io.BytesIO()
    writer = None
    for events in events_by_value(values, registry):
        for event in events:
            started = event.envelope if isinstance(event, ContainerStart) else None
            if isinstance(started, InterchangeData):
                writer = LenientWriter(started, buffer, report, policy_of(severity))
                writer.begin()
            elif writer:
                writer.put(event)
        file.write(buffer.getvalue())
        buffer.seek(0)
        buffer.truncate()
