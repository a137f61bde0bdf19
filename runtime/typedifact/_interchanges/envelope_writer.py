"""Writes an interchange one content at a time, and makes its trailers from the counts."""

from .._guides.writing import GuideWriter
from .._messages.message import AnyMessage
from .._model.layout import Segment
from .._model.leftovers import Leftovers
from .._rules.elements import other_version
from .._rules.message_header import check_reference
from .._rules.tags import may_stand_between_messages
from .._syntax.charsets import is_ascii_compatible
from .._syntax.errors import UsageError
from .._syntax.findings import Issue, quote
from .._syntax.plain import SEGMENT, Elements, put_value, value_at
from .._syntax.policy import DEFAULT_POLICY, NO_FINDINGS, Policy
from .._syntax.raw import BinaryObject, RawSegment, elements_of
from .._syntax.trailers import (
    MIXED_ENVELOPE,
    TRAILER_OF,
    check_trailer_shape,
    expected_trailer,
    has_own_spelling,
    make_trailer,
    reference_in,
    split_service,
)
from .._writing.careful_segment import CarefulSegmentWriter
from .._writing.header_segment import plain_header
from .._writing.message import write_message
from .._writing.segment_buffer import SegmentBuffer
from .._writing.values import type_name
from .byte_output import ByteOutput
from .contents import (
    Container,
    Content,
    FunctionalGroup,
    InterchangeData,
    Sendable,
    Writable,
)
from .defaults import ReferenceNumberer, default_group_header, stated_reference


class _OpenContainer:
    """Counts what has been written into an interchange or group that is still open."""

    def __init__(self, envelope: Container, header: str = "") -> None:
        self.envelope = envelope
        self.header = header
        """The header in plain form; empty if the messages have no envelope."""
        self.messages = 0
        self.groups = 0
        self.references: set[str] = set()


class EnvelopeWriter:
    """Writes the headers, contents and trailers of one interchange.

    Subclasses override the `_write_` methods to collect findings instead of raising.
    """

    _collects_findings = False

    def __init__(
        self,
        interchange: InterchangeData,
        file: Writable,
        strict: bool,
        policy: Policy = DEFAULT_POLICY,
    ) -> None:
        self.output = ByteOutput(interchange, file)
        self._interchange = interchange
        self._strict = strict
        self._policy = policy
        self._open: list[_OpenContainer] = []

    def begin(self) -> None:
        """Writes UNA, the header, and the contents that the interchange already has."""
        interchange = self._interchange
        self.output.begin()
        self._open.append(_OpenContainer(interchange))
        if header := interchange.header:
            written = self.output.true_header(header)
            self._open[0].header = self._write_header(
                written, interchange._kept, header
            )
        self._references = ReferenceNumberer(interchange)
        for content in interchange._contents():
            self.content(content)

    def message(self, given: Sendable) -> None:
        """Writes a message into the innermost open envelope, numbering it if need be."""
        if not self._open:
            raise UsageError("use the writer in a `with` block")
        if not isinstance(given, Sendable):
            raise UsageError(f"an interchange holds messages, not {type_name(given)}")
        message = self._references.numbered(given)
        current = self._open[-1]
        if current.groups and not current.messages:
            self._report(MIXED_ENVELOPE)
        if self._policy.checks_codes_and_dates:
            for issue in check_reference(stated_reference(message), current.references):
                self._report(issue, "UNH")
        if isinstance(message, GuideWriter):
            self._write_guided(message)
        else:
            self._write_message(message)
        current.messages += 1

    def copy_message(self, original: bytes) -> None:
        """Writes a message that is already in the separators and the encoding of the interchange."""
        self.output.emit_encoded(original)
        self._open[-1].messages += 1

    def content(self, content: Content) -> None:
        """Writes a whole group, a binary object, a stray segment or a message."""
        if isinstance(content, FunctionalGroup):
            self.begin_group(content)
            for inner in content._contents():
                self.content(inner)
            self.end()
        elif isinstance(content, BinaryObject):
            self._write_object(content)
        elif isinstance(content, RawSegment):
            text = f"{quote(content.tag)} stands outside every message"
            issue = Issue("outside-message", text)
            buffer = self._buffer()
            buffer.add_raw(
                content, [] if may_stand_between_messages(content.tag) else [issue]
            )
            self._write_buffer(buffer)
            if content.tag in ("UNT", "UIT"):
                self._open[-1].messages += 1
        else:
            self.message(content)

    def begin_group(self, group: FunctionalGroup) -> None:
        """Writes a group's UNG. The group stays open until `end` is called."""
        if len(self._open) != 1:
            raise UsageError(
                "a functional group stands directly inside an open interchange"
            )
        outer = self._open[0]
        if outer.messages and not outer.groups:
            self._report(MIXED_ENVELOPE)
        number = outer.groups + 1
        header = group.header or default_group_header(self._interchange, group, number)
        self._open.append(
            _OpenContainer(group, self._write_header(header, group._kept))
        )
        outer.groups += 1

    def end(self) -> None:
        """Writes the trailer of the open group, or else of the interchange."""
        closing = self._open.pop()
        count = closing.groups or closing.messages
        if closing.header:
            self._write_envelope_trailer(
                closing.header, count, closing.envelope._trailer
            )
        if not self._open:
            self.output.end()

    def _write_if_valid(self, plain: str) -> bool:
        """Writes a header or trailer on the fast path, and says whether it could.

        The segment must have no error. It cannot be written so if warnings are wanted, or
        if the separators or the encoding cannot carry it.
        """
        if self._policy.checks_warnings:
            return False
        if text := self.output.target.text_of(plain + SEGMENT):
            self.output.emit(text)
        return text is not None

    def _write_buffer(self, buffer: SegmentBuffer) -> None:
        """Writes the buffered segments. In strict mode, raises if they have errors."""
        if text := buffer.text(self._strict):
            self.output.emit(text)

    def _write_message(self, message: AnyMessage) -> None:
        text = write_message(message, self.output.target, self._strict, self._policy)
        self.output.emit(text)

    def _write_guided(self, message: GuideWriter) -> None:
        self.output.emit(message.text(self.output.target, self._strict, self._policy))

    def _buffer(self) -> SegmentBuffer:
        is_judged = self._strict or self._collects_findings
        policy = self._policy if is_judged else NO_FINDINGS
        return SegmentBuffer(self.output.target, policy)

    def _report(self, issue: Issue, path: str | None = None) -> None:
        """Reports an issue that belongs to no segment being written."""
        buffer = self._buffer()
        buffer.report(issue, path=path)
        self._write_buffer(buffer)

    def _write_envelope_trailer(
        self, header: str, count: int, as_read: Elements | None
    ) -> None:
        """Writes the UNZ, UIZ or UNE that ends `header`, spelled like the one `as_read`."""
        dialect = self.output.target.dialect
        kind = TRAILER_OF[header[:3]]
        expected = expected_trailer(kind, count, reference_in(header, dialect))
        if (
            expected
            and not has_own_spelling(as_read)
            and self._write_if_valid(expected)
        ):
            return
        trailer = make_trailer(split_service(header, dialect), count, as_read)
        issues = list(check_trailer_shape(kind, trailer))
        if not count and not kind.optional:
            issues.append(Issue("empty-envelope", f"the {kind.holder} has no messages"))
        self._write_trailer(trailer, issues)

    def _write_trailer(self, trailer: Elements, issues: list[Issue]) -> None:
        buffer = self._buffer()
        buffer.add(trailer, issues)
        self._write_buffer(buffer)

    def _write_header(
        self,
        header: Segment,
        leftovers: Leftovers | None,
        original: Segment | None = None,
    ) -> str:
        """Writes UNB, UIB or UNG, and returns its plain form for the trailer to go by.

        If `header` is a copy, `original` is the segment that the leftovers belong to.
        """
        if not leftovers:
            version = self.output.target.dialect.version
            plain = plain_header(header, version, other_version(version))
            if plain and self._write_if_valid(plain):
                return plain
        buffer = self._buffer()
        CarefulSegmentWriter(buffer, leftovers).add(header, header._layout.id, original)
        self._write_buffer(buffer)
        return buffer.texts[0]

    def _write_object(self, package: BinaryObject) -> None:
        """Writes a binary object from UNO to UNP, with the right counts in both."""
        if not package.segments or package.segments[0].tag != "UNO":
            raise UsageError("the segments of a BinaryObject must start with UNO")
        codec = self.output.target.codec
        if not is_ascii_compatible(codec):
            raise UsageError(f"a binary object cannot be written in {codec}")
        header = elements_of(package.segments[0])
        # A right count stays as it is spelled. Only that of the segments may be absent.
        for component, count in (1, len(package.data)), (2, len(package.segments) - 1):
            stated = value_at(header, 4, component)
            is_missing = component == 1 and not stated
            if is_missing or stated.lstrip("0") != str(count).lstrip("0"):
                put_value(header, 4, 1, component, str(count))
        buffer = self._buffer()
        buffer.add(header, [])
        for segment in package.segments[1:]:
            buffer.add_raw(segment, [])
        self._write_buffer(buffer)
        self.output.emit_object(package.data)
        self._write_trailer(make_trailer(header, len(package.data), None), [])
        self._open[-1].messages += 1
