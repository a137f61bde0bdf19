"""Writes interchange events as they stand, for the commands that convert to EDIFACT."""

from collections.abc import Callable

from ..._interchanges.contents import FunctionalGroup, InterchangeData, Writable
from ..._interchanges.envelope_writer import EnvelopeWriter
from ..._interchanges.events import ContainerEnd, ContainerStart, InterchangeEvent
from ..._messages.message import AnyMessage, Message
from ..._syntax.findings import Finding, errors_in
from ..._syntax.policy import Policy
from ..._writing.careful_message import write_carefully
from ..._writing.message import write_if_valid
from ..._writing.segment_buffer import SegmentBuffer


class LenientWriter(EnvelopeWriter):
    """Writes leniently, and reports the errors that strict writing would refuse."""

    _collects_findings = True

    def __init__(
        self,
        interchange: InterchangeData,
        file: Writable,
        report: Callable[[Finding], object],
        policy: Policy,
    ) -> None:
        super().__init__(interchange, file, strict=False, policy=policy)
        self._on_error = report

    def put(self, event: InterchangeEvent) -> None:
        """Writes one event from inside the interchange, or its end."""
        self.output.follow_encoding()
        if isinstance(event, ContainerStart):
            if isinstance(event.envelope, FunctionalGroup):
                self.begin_group(event.envelope)
        elif isinstance(event, ContainerEnd):
            self.end()
        elif not isinstance(event, Finding):
            self.content(event)
        self.output.flush()

    def _write_buffer(self, buffer: SegmentBuffer) -> None:
        super()._write_buffer(buffer)
        for finding in errors_in(buffer.findings.result()):
            self._on_error(finding)

    def _write_message(self, message: AnyMessage) -> None:
        """Writes on the fast path if it can, and otherwise on the careful path."""
        if (
            isinstance(message, Message)
            and not self._policy.checks_warnings
            and (text := write_if_valid(message, self.output.target))
        ):
            self.output.emit(text)
            return
        buffer = self._buffer()
        write_carefully(buffer, message)
        self._write_buffer(buffer)
