"""Writes an object of a guide's class as text, or as a UN-typed message.

The generated writer takes a valid object straight to text. Any other is written as it
stands, and read back along the guide for its findings.
"""

from collections import deque
from copy import copy
from functools import cache

from .._messages.message import Message
from .._model.layout import Layout
from .._model.message_data import AUTOMATIC, reference_field
from .._reading.careful_message import MessageBuilder
from .._reading.dispatch import parse_if_valid
from .._reading.generated_support import CODECS
from .._reading.reader import Reader
from .._rules.message_header import stated_type
from .._scanning.unparsed import UnparsedMessage
from .._syntax.dialect import BARE, dialect_of
from .._syntax.errors import refusal
from .._syntax.findings import Finding, errors_in
from .._syntax.identifiers import MessageIdentifier
from .._syntax.limits import NO_LIMITS
from .._syntax.plain import (
    COMPONENT,
    ELEMENT,
    PADDING,
    SEGMENT,
    Irregular,
    escape,
    join_segment,
    split_segment,
)
from .._syntax.policy import Policy
from .._syntax.trailers import make_trailer
from .._writing.generated_support import text
from .._writing.message import NO_ENVELOPE, write_message
from .._writing.segment_buffer import Target
from .._writing.values import segment_elements
from .binding import bound
from .careful_writing import CarefulWriter, SegmentSink
from .data import GuideData, generated_for, rules_of
from .kinds import InvalidValue
from .patterns import IMPLIED_IN_UNH
from .reading import check_written

_SYNTAX_3 = dialect_of(version=3)
"""A header that suits this dialect suits every version."""


class GuideWriter:
    """Writes one object in one release: by default the guide's first."""

    def __init__(
        self, item: GuideData, release: str | None = None, reference: str | None = None
    ) -> None:
        self._item = item
        self._generated = generated_for(type(item))
        guide = self._generated.guide
        source = item.source
        self._table = guide.table_named(release)
        self._stands_in_for = None
        if source and release is None and source._is_stand_in():
            self._table = guide.nearest_table(source.identifier)
            self._stands_in_for = source.identifier
        self._cls = guide.class_of(self._table)
        self.reference = reference or reference_for(item)
        first_row = guide.lines[0].rows[self._table.release]
        self._has_header_line = first_row == self._cls._layout.parts[0].attr

    def text(self, target: Target, strict: bool, policy: Policy) -> str:
        """Returns the message's text, in the separators of `target`."""
        if not policy.checks_warnings and (texts := self._write_if_valid(target)):
            texts += _trailer(texts), ""
            if wire := target.text_of(SEGMENT.join(texts)):
                return wire
        message = self.message(strict, policy, target)
        return write_message(message, target, False, policy)

    def message(
        self, strict: bool, policy: Policy, target: Target = NO_ENVELOPE
    ) -> Message:
        """Returns the UN-typed message."""
        if not policy.checks_warnings and (texts := self._write_if_valid(target)):
            return self._built(texts)
        message, findings = self._write_carefully(policy, target)
        if message is None:
            raise refusal(findings, "It cannot be written, not even with strict=False.")
        if strict and (errors := errors_in(findings)):
            raise refusal(errors, "Pass strict=False to write it as it stands.")
        return message

    def findings(self, policy: Policy, target: Target = NO_ENVELOPE) -> list[Finding]:
        """Returns all that is wrong with the object."""
        return self._write_carefully(policy, target)[1]

    def _write_if_valid(self, target: Target = NO_ENVELOPE) -> list[str] | None:
        """Runs the generated writer, and returns the segments before the trailer."""
        write = self._generated.writers.get(self._table.identifier)
        if write is None or rules_of(type(self._item)):
            return None
        try:
            texts = [self._header(is_careful=False)]
            write(texts, self._item)
            if self._has_header_line:
                texts[:2] = [_with_later_elements(*texts[:2])]
                if not stated_type(texts[0], _SYNTAX_3).suits_version:
                    raise Irregular
        except (Irregular, InvalidValue, AttributeError, TypeError, ArithmeticError):
            return None  # the last three: a field's type is wrong
        plain = SEGMENT.join([*texts, ""])
        return None if PADDING.search(plain) or target.fitted(plain) != plain else texts

    def _write_carefully(
        self, policy: Policy, target: Target
    ) -> tuple[Message | None, list[Finding]]:
        """Returns the message as it stands, or None if no text can hold it, with its findings."""
        guide = self._generated.guide
        level = bound(guide, self._table, self._cls._layout)
        sink = SegmentSink(level, str(self.reference), target=target)
        writer = CarefulWriter(sink, self._item, self._generated.cls)
        for line in guide.lines:
            writer.write(line, writer.fields)
        if unwritable := errors_in(sink.findings):
            return None, unwritable
        texts = [self._header(is_careful=True), *sink.texts]
        if self._has_header_line:
            texts[:2] = [_with_later_elements(*texts[:2])]
        message = self._built(texts)
        cls = type(self._item)
        return message, check_written(cls, message, policy, target, sink.findings)

    def _header(self, *, is_careful: bool) -> str:
        """Returns the header. That of the source is kept if it is for this table."""
        source = self._item.source
        guide = self._generated.guide
        if source is None or not (
            self._stands_in_for or guide.table_for(source.identifier) == self._table
        ):
            before, after = _plain_header(self._cls._layout, self._table.identifier)
            reference = (
                escape(self.reference) if is_careful else text(self.reference, 14)
            )
            return before + reference + after
        header = source._header()
        if getattr(header, reference_field(header)) is not self.reference:
            header = copy(header)
            setattr(header, reference_field(header), self.reference)
        if is_careful:
            return join_segment(segment_elements(header)[0])
        plain: str = CODECS[type(header)].write(header)
        if self._has_header_line:
            return plain  # it is checked once it has that line's elements
        if plain.count(ELEMENT) > 2 or plain.count(COMPONENT) > 4:
            raise Irregular  # whether so much fits depends on the syntax version
        return plain

    def _built(self, texts: list[str]) -> Message:
        """Reads segments in plain form as the UN class, whatever is wrong with them."""
        wire = BARE.to_wire(SEGMENT.join([*texts, _trailer(texts), ""]))
        events = Reader(wire, keep_line_breaks=True, limits=NO_LIMITS).events()
        *_, unparsed = (event for event in events if isinstance(event, UnparsedMessage))
        message = parse_if_valid(self._cls, unparsed)
        if message is None:
            builder = MessageBuilder(self._cls, unparsed)
            deque(builder.steps(unparsed.ranges), maxlen=0)
            message = builder.message
        header = message._header()
        setattr(header, reference_field(header), self.reference)  # it may be automatic
        message._stands_in_for = self._stands_in_for
        return message


def reference_for(item: GuideData) -> str:
    """Returns the reference that an object was read with, or else the automatic one."""
    source = item.source
    return source.reference or AUTOMATIC if source else AUTOMATIC


@cache
def _plain_header(layout: Layout, identifier: str) -> tuple[str, str]:
    """Returns what stands before the reference in a new header, and what after it."""
    parts = MessageIdentifier.parse(identifier).components
    if layout.parts[0].id == "UIH":
        return (
            f"UIH{ELEMENT}{COMPONENT.join([*parts[:3], '', *parts[3:]])}{ELEMENT}",
            "",
        )
    return f"UNH{ELEMENT}", ELEMENT + COMPONENT.join(parts)


def _with_later_elements(header: str, line: str) -> str:
    """Returns a UNH with the reference and identifier of `header`, and the rest from `line`."""
    count = 1 + len(IMPLIED_IN_UNH)
    return ELEMENT.join(header.split(ELEMENT)[:count] + line.split(ELEMENT)[count:])


def _trailer(texts: list[str]) -> str:
    """Returns the trailer for a header and the segments after it."""
    if texts[0].startswith("UNH"):
        return ELEMENT.join(["UNT", str(len(texts) + 1), texts[0].split(ELEMENT)[1]])
    return join_segment(make_trailer(split_segment(texts[0]), len(texts) + 1, None))
