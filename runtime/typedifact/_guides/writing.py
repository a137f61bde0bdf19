"""From an object of a guide's class to text, or to a UN-typed message.

What is plainly right goes straight to text. Anything else is written as it stands and
read back along the guide, so that one set of checks serves both ways.
"""

from collections import deque
from contextlib import suppress
from copy import copy
from decimal import Decimal
from functools import cache
from typing import TypeVar

from .._messages.message import Message
from .._model.layout import Layout
from .._model.message import AUTOMATIC, reference_field
from .._reading.careful_message import Builder
from .._reading.dispatch import parse_if_valid
from .._reading.generated_support import CODECS
from .._reading.reader import Reader
from .._rules.locating import finding_in
from .._scanning.unparsed import UnparsedMessage
from .._syntax.charsets import can_encode
from .._syntax.dialect import BARE
from .._syntax.errors import refusal
from .._syntax.findings import Finding, Issue, errors_in
from .._syntax.limits import NO_LIMITS
from .._syntax.plain import (
    COMPONENT,
    ELEMENT,
    SEGMENT,
    Irregular,
    escape,
    join_segment,
    split_segment,
)
from .._syntax.policy import Policy
from .._syntax.trailers import make_trailer
from .._writing.generated_support import text
from .._writing.message import ALONE, write_message
from .._writing.segment_buffer import Target
from .._writing.values import segment_elements, type_name
from .binding import BoundLevel, BoundLine, bound
from .careful_segment import SegmentWriter
from .data import GuideData, generated_for, rules_of
from .kinds import InvalidValue
from .lines import Line, total_of
from .reading import check_written

T = TypeVar("T")


class _Plan:
    def __init__(self, level: BoundLevel) -> None:
        lines = list(level.all_lines())
        self.writers = {line.line: SegmentWriter(line) for line in lines}
        self.safe_counts = {line.line: _safe_count(line) for line in lines}
        levels = [level, *(line.level for line in lines if line.level)]
        self.is_complete = not any(
            any(part.required for part in own.unused)
            or any(
                row.part.required and not any(v.line.least for v in row.lines)
                for row in own.rows
            )
            or any(
                sum(v.line.most == 1 for v in row.lines) > row.part.max
                for row in own.rows
            )
            for own in levels
        )
        """Whether an object that keeps to the guide thereby keeps to the table."""


def _safe_count(line: BoundLine) -> int:
    """How often it may occur without a look at how often the other variants do."""
    row = line.row
    if sum(variant.most for variant in row.lines) <= row.part.max:
        return line.most
    single = sum(variant.line.most == 1 for variant in row.lines)
    if line.line.most == 1:
        return 1
    return min(line.most, (row.part.max - single) // max(1, len(row.lines) - single))


_plan_of = cache(_Plan)


class Out:
    """What a generated serializer writes to. This one raises at anything irregular."""

    def __init__(self, plan: _Plan) -> None:
        self.texts: list[str] = []
        self._plan, self._writers = plan, plan.writers

    def put(self, line: Line, *values: object) -> None:
        self.texts.append(self._writers[line].quickly(values))

    def each(self, line: Line, items: list[T], cls: type = object) -> list[T]:
        if (
            type(items) is not list
            or not line.least <= len(items) <= self._plan.safe_counts[line]
        ):
            raise Irregular
        for item in items:
            if not isinstance(item, cls):
                raise Irregular
        return items

    def one(self, line: Line, item: T | None, cls: type) -> list[T]:
        """The item if there is one, in a list."""
        return self.each(line, [] if item is None else [item], cls)

    def flag(self, line: Line, value: bool) -> bool:
        if type(value) is not bool:
            raise Irregular
        return value

    def total(self, item: object, function: str, path: str) -> Decimal | None:
        return total_of(item, function, path)


class _CarefulOut(Out):
    def __init__(self, plan: _Plan, reference: str, mark: str) -> None:
        super().__init__(plan)
        self._reference = reference
        self._mark = mark
        self.findings: list[Finding] = []
        """An error here means that no text can stand for a value."""

    def put(self, line: Line, *values: object) -> None:
        plain, issues = self._writers[line].carefully(values, self._mark)
        for issue in issues:
            self._refuse(line, issue, plain)
        self.texts.append(plain)

    def each(self, line: Line, items: list[T], cls: type = object) -> list[T]:
        return (
            [item for item in items if self._is_a(line, item, cls)]
            if self._is_a(line, items, list)
            else []
        )

    def flag(self, line: Line, value: bool) -> bool:
        return self._is_a(line, value, bool) and value

    def _is_a(self, line: Line, item: object, cls: type) -> bool:
        if not isinstance(item, cls):
            message = f"{line.label} holds {type_name(item)}; expected {cls.__name__}"
            self._refuse(line, Issue("wrong-type", message), None)
        return isinstance(item, cls)

    def total(self, item: object, function: str, path: str) -> Decimal | None:
        with suppress(
            AttributeError, ArithmeticError
        ):  # the wrong type has its own finding
            return super().total(item, function, path)
        return None

    def _refuse(self, line: Line, issue: Issue, plain: str | None) -> None:
        path = self._writers[line].line.row.path
        number = len(self.texts) + 2
        self.findings.append(
            finding_in(plain, issue, BARE, self._reference, number, path)
        )


class Written:
    """An object, on its way out in one release."""

    def __init__(
        self, item: GuideData, release: str | None = None, reference: str | None = None
    ) -> None:
        self._item, self._generated = item, generated_for(type(item))
        guide = self._generated.guide
        source, self._table = item.source, guide.table_named(release)
        self._stands_in_for = None
        if source and release is None and source._is_stand_in():
            self._table = guide.nearest_table(source.identifier)
            self._stands_in_for = source.identifier
        self._cls = guide.class_of(self._table)
        self._plan = _plan_of(bound(guide, self._table, self._cls._layout))
        self.reference = reference or reference_for(item)

    def text(self, target: Target, strict: bool, policy: Policy) -> str:
        if not policy.checks_warnings and (texts := self._quickly()):
            with suppress(Irregular):
                texts += _trailer(texts), ""
                wire = target.dialect.to_wire(SEGMENT.join(texts), target.line_end)
                if wire.isascii() or can_encode(wire, target.codec):
                    return wire
        return write_message(
            self.message(strict, policy, target), target, False, policy
        )

    def message(self, strict: bool, policy: Policy, target: Target = ALONE) -> Message:
        if not policy.checks_warnings and (texts := self._quickly()):
            return self._built(texts)
        message, findings = self._carefully(policy, target)
        if message is None:
            raise refusal(findings, "It cannot be written, not even with strict=False.")
        if strict and (errors := errors_in(findings)):
            raise refusal(errors, "Pass strict=False to write it as it stands.")
        return message

    def findings(self, policy: Policy, target: Target = ALONE) -> list[Finding]:
        return self._carefully(policy, target)[1]

    def _quickly(self) -> list[str] | None:
        if not self._plan.is_complete or rules_of(type(self._item)):
            return None
        out = Out(self._plan)
        try:
            out.texts.append(self._header(quickly=True))
            self._generated.write(out, self._item)
        except (Irregular, InvalidValue, AttributeError, TypeError, ArithmeticError):
            return None  # the last three: a field's type is wrong
        return out.texts

    def _carefully(
        self, policy: Policy, target: Target
    ) -> tuple[Message | None, list[Finding]]:
        out = _CarefulOut(
            self._plan, str(self.reference), target.dialect.separators.decimal
        )
        self._generated.write(out, self._item)
        if unwritable := errors_in(out.findings):
            return None, unwritable
        message = self._built([self._header(quickly=False), *out.texts])
        return message, check_written(
            type(self._item), message, policy, target, out.findings
        )

    def _header(self, quickly: bool) -> str:
        """That of the source if it is for this table, so that nothing in it is lost."""
        source, guide = self._item.source, self._generated.guide
        if source is None or not (
            self._stands_in_for or guide.table_for(source.identifier) == self._table
        ):
            before, after = _plain_header(self._cls._layout, self._table.identifier)
            return (
                before
                + (text(self.reference, 14) if quickly else escape(self.reference))
                + after
            )
        header = copy(source._header())
        setattr(header, reference_field(header), self.reference)
        if not quickly:
            return join_segment(segment_elements(header)[0])
        plain: str = CODECS[type(header)].write(header)
        if plain.count(ELEMENT) > 2 or plain.count(COMPONENT) > 4:
            raise Irregular  # whether so much fits depends on the syntax version
        return plain

    def _built(self, texts: list[str]) -> Message:
        wire = BARE.to_wire(SEGMENT.join([*texts, _trailer(texts), ""]))
        events = Reader(wire, keep_line_breaks=True, limits=NO_LIMITS).events()
        *_, unparsed = (event for event in events if isinstance(event, UnparsedMessage))
        message = parse_if_valid(self._cls, unparsed)
        if message is None:
            builder = Builder(self._cls, unparsed)
            deque(builder.steps(unparsed.runs), maxlen=0)
            message = builder.message
        header = message._header()
        setattr(header, reference_field(header), self.reference)  # it may be automatic
        message._stands_in_for = self._stands_in_for
        return message


def reference_for(item: GuideData) -> str:
    source = item.source
    return source.reference or AUTOMATIC if source else AUTOMATIC


@cache
def _plain_header(layout: Layout, identifier: str) -> tuple[str, str]:
    """What stands before the reference, and after it."""
    parts = identifier.split(":")
    if layout.parts[0].id == "UIH":
        return (
            f"UIH{ELEMENT}{COMPONENT.join([*parts[:3], '', *parts[3:]])}{ELEMENT}",
            "",
        )
    return f"UNH{ELEMENT}", ELEMENT + COMPONENT.join(parts)


def _trailer(texts: list[str]) -> str:
    if texts[0].startswith("UNH"):
        return ELEMENT.join(["UNT", str(len(texts) + 1), texts[0].split(ELEMENT)[1]])
    return join_segment(make_trailer(split_segment(texts[0]), len(texts) + 1, None))
