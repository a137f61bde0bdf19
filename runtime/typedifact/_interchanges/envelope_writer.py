"""Writes an interchange piece by piece, counting as it goes."""

from dataclasses import dataclass, field

from .._guides.writing import Written
from .._messages.message import AnyMessage
from .._model.layout import Segment
from .._model.leftovers import Leftovers
from .._rules.message_header import check_reference
from .._rules.tags import is_service_segment
from .._syntax.charsets import (
    is_ascii_compatible,
)
from .._syntax.errors import UsageError
from .._syntax.findings import Issue, quote
from .._syntax.plain import Elements, put_value, split_segment, value_at
from .._syntax.policy import DEFAULT_POLICY, Policy
from .._syntax.raw import BinaryObject, RawSegment, elements_of
from .._syntax.trailers import (
    MIXED_ENVELOPE,
    check_trailer_shape,
    make_trailer,
    trailer_of,
)
from .._writing.careful_segment import CarefulSegmentWriter
from .._writing.message import write_message
from .._writing.segment_buffer import SegmentBuffer
from .._writing.values import type_name
from .byte_output import Output
from .contents import (
    Container,
    Content,
    FunctionalGroup,
    InterchangeData,
    Sendable,
    Writable,
)
from .defaults import References, default_group_header, stated_reference


@dataclass(slots=True)
class _Open:
    envelope: Container
    header: Elements | None = None
    messages: int = 0
    groups: int = 0
    references: set[str] = field(default_factory=set)


class EnvelopeWriter:

    def __init__(
        self,
        interchange: InterchangeData,
        file: Writable,
        strict: bool,
        policy: Policy = DEFAULT_POLICY,
    ) -> None:
        self.output = Output(interchange, file)
        self._interchange, self._strict, self._policy = interchange, strict, policy
        self._open: list[_Open] = []

    def begin(self) -> None:
        """Write the header, and what the interchange holds already."""
        interchange = self._interchange
        self.output.begin()
        self._open.append(_Open(interchange))
        if header := interchange.header:
            true = self.output.true_header(header)
            self._open[0].header = self._write_header(true, interchange._kept, header)
        self._references = References(interchange)
        for content in interchange._contents():
            self.content(content)

    def message(self, given: Sendable) -> None:
        if not self._open:
            raise UsageError("use the writer in a `with` block")
        if not isinstance(given, Sendable):
            raise UsageError(f"an interchange holds messages, not {type_name(given)}")
        message = self._references.numbered(given)
        self._check_mixing(self._open[-1].groups > 0 and not self._open[-1].messages)
        if self._policy.checks_codes_and_dates:
            for issue in check_reference(
                stated_reference(message), self._open[-1].references
            ):
                self._report(issue, "UNH")
        if isinstance(message, Written):
            self._write_guided(message)
        else:
            self._write_message(message)
        self._open[-1].messages += 1

    def content(self, content: Content) -> None:
        if isinstance(content, FunctionalGroup):
            self.begin_group(content)
            for inner in content._contents():
                self.content(inner)
            self.end()
        elif isinstance(content, BinaryObject):
            self._write_object(content)
        elif isinstance(content, RawSegment):
            issue = Issue(
                "outside-message", f"{quote(content.tag)} stands outside every message"
            )
            buffer = self._buffer()
            buffer.add_raw(content, [] if is_service_segment(content.tag) else [issue])
            self._write_draft(buffer)
            self._open[-1].messages += content.tag in ("UNT", "UIT")
        else:
            self.message(content)

    def begin_group(self, group: FunctionalGroup) -> None:
        if len(self._open) != 1:
            raise UsageError(
                "a functional group stands directly inside an open interchange"
            )
        outer = self._open[0]
        self._check_mixing(outer.messages > 0 and not outer.groups)
        header = group.header or default_group_header(
            self._interchange, group, outer.groups + 1
        )
        self._open.append(_Open(group, self._write_header(header, group._kept)))
        outer.groups += 1

    def end(self) -> None:
        """Close the open group, or else the interchange."""
        closing = self._open.pop()
        count = closing.groups or closing.messages
        if closing.header:
            kind = trailer_of(closing.header)
            trailer = make_trailer(closing.header, count, closing.envelope._trailer)
            issues = list(check_trailer_shape(kind, trailer))
            if not count and not kind.optional:
                issues.append(
                    Issue("empty-envelope", f"the {kind.holder} has no messages")
                )
            buffer = self._buffer()
            buffer.add(trailer, issues)
            self._write_draft(buffer)
        if not self._open:
            self.output.end()

    def _write_draft(self, buffer: SegmentBuffer) -> None:
        if text := buffer.text(self._strict):
            self.output.emit(text)

    def _write_message(self, message: AnyMessage) -> None:
        self.output.emit(
            write_message(message, self.output.target, self._strict, self._policy)
        )

    def _write_guided(self, message: Written) -> None:
        self.output.emit(message.text(self.output.target, self._strict, self._policy))

    def _buffer(self) -> SegmentBuffer:
        return SegmentBuffer(self.output.target, self._policy)

    def _report(self, issue: Issue, path: str | None = None) -> None:
        buffer = self._buffer()
        buffer.report(issue, path=path)
        self._write_draft(buffer)

    def _check_mixing(self, mixed: bool) -> None:
        if mixed:
            self._report(MIXED_ENVELOPE)

    def _write_header(
        self, header: Segment, kept: Leftovers, original: Segment | None = None
    ) -> Elements:
        buffer = self._buffer()
        CarefulSegmentWriter(buffer, kept).add(header, header._layout.id, original)
        self._write_draft(buffer)
        return split_segment(buffer.texts[0])

    def _write_object(self, package: BinaryObject) -> None:
        if not package.segments or package.segments[0].tag != "UNO":
            raise UsageError("the segments of a BinaryObject must start with UNO")
        if not is_ascii_compatible(self.output.target.codec):
            raise UsageError(
                f"a binary object cannot be written in {self.output.target.codec}"
            )
        header, buffer = elements_of(package.segments[0]), self._buffer()
        for component, count in enumerate(
            (len(package.data), len(package.segments) - 1), 1
        ):
            if value_at(header, 4, component).lstrip("0") != str(count).lstrip(
                "0"
            ) or not (component == 2 or value_at(header, 4)):
                put_value(header, 4, 1, component, str(count))
        buffer.add(header, [])
        for segment in package.segments[1:]:
            buffer.add_raw(segment, [])
        self._write_draft(buffer)
        self.output.emit_object(package.data)
        buffer = self._buffer()
        buffer.add(make_trailer(header, len(package.data), None), [])
        self._write_draft(buffer)
        self._open[-1].messages += 1
