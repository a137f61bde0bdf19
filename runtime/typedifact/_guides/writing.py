"""Writes an object of a guide's class as text, or as a UN-typed message."""

import re
from collections import deque
from copy import copy
from dataclasses import fields
from functools import cache
from typing import Any

from .._messages.message import Message
from .._model.layout import Layout
from .._model.message_data import AUTOMATIC, reference_field
from .._reading.careful_message import MessageBuilder
from .._reading.dispatch import parse_if_valid
from .._reading.generated_support import CODECS
from .._reading.reader import Reader
from .._rules.table import table_of
from .._scanning.unparsed import UnparsedMessage
from .._syntax.charsets import OUTSIDE
from .._syntax.dialect import BARE
from .._syntax.findings import Finding
from .._syntax.identifiers import MessageIdentifier
from .._syntax.limits import NO_LIMITS
from .._syntax.plain import (
    COMPONENT,
    ELEMENT,
    SEGMENT,
    Irregular,
    escape,
    join_segment,
)
from .._syntax.policy import Policy
from .._writing.careful_message import check_positions
from .._writing.message import NO_ENVELOPE
from .._writing.segment_buffer import Target
from .._writing.values import segment_elements
from .annotations import classes_of
from .binding import bound
from .data import GuideData, Rule, generated_for, rules_of
from .object_writer import ObjectWriter
from .reading import in_order, not_its_message
from .rules import Places, breaches_in
from .templates import Purpose, steps_for
from .written_segments import WrittenSegments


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

    def text(self, target: Target, strict: bool, policy: Policy) -> str:
        """Returns the message's text, in the separators of `target`."""
        return self._written(target, policy).text(strict)

    def message(self, strict: bool, policy: Policy) -> Message:
        """Returns the UN-typed message."""
        return self._built(self.text(NO_ENVELOPE, strict, policy))

    def findings(self, policy: Policy, target: Target = NO_ENVELOPE) -> list[Finding]:
        """Returns all that is wrong with the object."""
        out = self._written(target, policy)
        return out.unwritable or out.findings.result()

    def _written(self, target: Target, policy: Policy) -> WrittenSegments:
        """Writes the object as it stands, and runs its rules."""
        guide = self._generated.guide
        layout = self._cls._layout
        checks_positions = policy.checks_warnings and self._cls._has_collision
        purpose = Purpose(
            _lacking(target, policy),
            policy.checks_codes_and_dates,
            checks_positions or not target.dialect.separators.release,
        )
        steps = steps_for(bound(guide, self._table, layout), layout, purpose)
        rules = rules_of(type(self._item))
        out = WrittenSegments(target, policy, str(self.reference))
        writer = ObjectWriter(out, classes_of(self._generated), bool(rules))
        writer.write(steps, self._item, self._header(), table_of(layout).rows[0])
        if out.unwritable:
            return out
        out.end()
        if self._stands_in_for and not guide.table_for(self._stands_in_for):
            issue = not_its_message(type(self._item), self._stands_in_for, True)
            out.report_at(1, issue, "UNH")
        if checks_positions and not out.findings.has_errors:
            check_positions(out, layout, writer.paths)
        if rules and out.is_readable:
            self._apply(rules, writer, out)
        if out.findings.kept:
            out.findings.kept = in_order(out.findings.kept)
        return out

    def _apply(
        self, rules: list[Rule], writer: ObjectWriter, out: WrittenSegments
    ) -> None:
        """Runs the rules on a copy of the object that is as a reader would get it."""
        item = _as_read(self._item, writer.fields.as_read, writer.places, {})
        item._source = cache(
            lambda: self._built(BARE.to_wire(SEGMENT.join([*out.texts, ""])))
        )
        item._findings = []
        for breach, place in breaches_in(rules, item, writer.places, self.reference):
            number = place.where or 1
            plain = out.texts[number - 1] if place.is_there else None
            path = place.line.row.path if place.line else out.texts[0][:3]
            out.report_at(number, place.issue, path, breach.severity, plain)

    def _header(self) -> str:
        """Returns the header. That of the source is kept if it is for this table."""
        source = self._item.source
        guide = self._generated.guide
        if source is None or not (
            self._stands_in_for or guide.table_for(source.identifier) == self._table
        ):
            before, after = _plain_header(self._cls._layout, self._table.identifier)
            return before + escape(self.reference) + after
        header = source._header()
        if getattr(header, reference_field(header)) is not self.reference:
            header = copy(header)
            setattr(header, reference_field(header), self.reference)
        try:
            plain: str = CODECS[type(header)].write(header)
        except (Irregular, AttributeError, TypeError):
            return join_segment(segment_elements(header)[0])
        return plain

    def _built(self, wire: str) -> Message:
        """Reads a message's text as the UN class, whatever is wrong with them."""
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


def _lacking(target: Target, policy: Policy) -> re.Pattern[str] | None:
    """Returns a pattern for the characters that a target may replace, or warn about."""
    may_warn = policy.checks_warnings and target.charset in OUTSIDE
    if target.transliterates or may_warn:
        return _outside_ascii_or(target.charset or "")
    return None


@cache
def _outside_ascii_or(charset: str) -> re.Pattern[str]:
    outside = f"|{OUTSIDE[charset].pattern}" if charset in OUTSIDE else ""
    return re.compile(rf"[^\x00-\x7f]{outside}")


def _as_read(
    item: Any,
    changes: dict[int, dict[str, object]],
    places: Places,
    copies: dict[int, Any],
) -> Any:
    """Copies an object, and makes the `changes` in it and in the objects that it holds."""
    if isinstance(item, list):
        return [_as_read(one, changes, places, copies) for one in item]
    if id(item) not in places:
        return item
    if id(item) not in copies:
        own = copies[id(item)] = copy(item)
        places[id(own)] = places[id(item)]
        if changes:
            for field in fields(item):
                inner = _as_read(getattr(item, field.name), changes, places, copies)
                setattr(
                    own, field.name, changes.get(id(item), {}).get(field.name, inner)
                )
    return copies[id(item)]
