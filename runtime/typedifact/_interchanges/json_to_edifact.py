"""Writes interchange JSON out as EDIFACT, in flat memory if it comes as JSON Lines."""

import io
from collections.abc import Callable, Iterable

from .._messages.message import AnyMessage, Message
from .._messages.registry import Registry
from .._syntax.findings import Finding, errors_in
from .._syntax.policy import Policy, Severities, policy_of
from .._writing.careful_message import write_carefully
from .._writing.message import write_if_valid
from .._writing.segment_buffer import SegmentBuffer
from .contents import FunctionalGroup, InterchangeData, Writable
from .envelope_writer import EnvelopeWriter
from .events import ContainerEnd, ContainerStart, InterchangeEvent
from .from_json import events_by_value


class _Writer(EnvelopeWriter):
    """Writes leniently, and reports the errors that strict writing would refuse."""

    def __init__(
        self,
        interchange: InterchangeData,
        file: Writable,
        report: Callable[[Finding], None],
        policy: Policy,
    ) -> None:
        super().__init__(interchange, file, False, policy)
        self._tell = report

    def put(self, piece: InterchangeEvent) -> None:
        self.output.follow_encoding()
        if isinstance(piece, ContainerStart) and isinstance(
            piece.envelope, FunctionalGroup
        ):
            self.begin_group(piece.envelope)
        elif isinstance(piece, ContainerEnd):
            self.end()
        elif not isinstance(piece, ContainerStart | Finding):
            self.content(piece)

    def _write_draft(self, buffer: SegmentBuffer) -> None:
        super()._write_draft(buffer)
        for finding in errors_in(buffer.findings.result()):
            self._tell(finding)

    def _write_message(self, message: AnyMessage) -> None:
        if (
            isinstance(message, Message)
            and not self._policy.checks_warnings
            and (text := write_if_valid(message, self.output.target))
        ):
            self.output.emit(text)
            return
        buffer = self._buffer()
        write_carefully(buffer, message)
        self._write_draft(buffer)


def write_edifact(
    values: Iterable[tuple[str, object]],
    registry: Registry,
    file: Writable,
    report: Callable[[Finding], None],
    severity: Severities | None = None,
) -> None:
    """Nothing of a value is written until all of it is known to fit."""
    buffer, writer = io.BytesIO(), None
    for pieces in events_by_value(values, registry):
        for piece in pieces:
            if isinstance(piece, ContainerStart) and isinstance(
                piece.envelope, InterchangeData
            ):
                writer = _Writer(piece.envelope, buffer, report, policy_of(severity))
                writer.begin()
            elif writer:
                writer.put(piece)
        file.write(buffer.getvalue())
        buffer.seek(0)
        buffer.truncate()
