"""Makes up the text of the segments that the lines of a guide describe."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from .._guides.date_kinds import DateTime
from .._guides.kinds import CheckDigit, Integer
from .._guides.lines import Codes, Hole, SegmentLine, Slot, Total
from .._guides.patterns import Position
from .._messages.message import Message
from .._model.layout import Group, Layout, Part, Value
from .._syntax.date_formats import POINTS
from .choices import Choices
from .filler import Filler, of_group
from .guide_limits import GuideLimits
from .plausible import LIST_OWNERS, OF_COMPOSITE, Beside, implied_qualifiers

TOTAL = "\0"
"""Stands in a segment for a total, until writing has computed it."""
_DATE = "2380"
_DATE_FORMAT = "2379"
_FORMATS = {"date": "102", "datetime": "203", "time": "401", "moment": "102"}


class MadeSegment(NamedTuple):
    line: SegmentLine
    text: str
    is_sent: bool = True
    """False if the table has no room for it beside the other variants."""


class GuideFiller(Filler):
    """Fills the lines of one message. The `wanted` lines are sent even if they are optional."""

    def __init__(
        self,
        cls: type[Message],
        release: str,
        limits: GuideLimits,
        choices: Choices,
        wanted: Collection[SegmentLine],
    ) -> None:
        super().__init__(cls, choices)
        self._release = release
        self._limits = limits
        self._wanted = wanted

    def segments(
        self,
        lines: Sequence[SegmentLine],
        group: Layout,
        around: Beside,
        is_sent: bool = True,
    ) -> Iterator[MadeSegment]:
        """Yields the segments of a message or a group after its first, in table order.

        `around` has the values that the groups around them pass on.
        """
        for part in group.parts[1:]:
            inner = part.cls._layout
            is_group = issubclass(part.cls, Group)
            segment = inner.parts[0].cls._layout if is_group else inner
            for line, has_room in self._chosen(lines, part):
                elements = self._filled(line, segment, group, around)
                values = {**around, **_by_id(segment, elements)}
                has_room = has_room and is_sent
                if has_room:
                    self._choices.plausible.remember(values)
                yield MadeSegment(line, _joined(segment.id, elements), has_room)
                if is_group:
                    passed = of_group(values)
                    yield from self.segments(line.children, inner, passed, has_room)

    def _chosen(
        self, lines: Sequence[SegmentLine], part: Part
    ) -> Iterator[tuple[SegmentLine, bool]]:
        """Yields a line for each occurrence of a row, and whether the row has room for it."""
        own = [line for line in lines if line.rows[self._release] == part.attr]
        least = {line: max(line.min_occurs, int(line in self._wanted)) for line in own}
        needed = sum(least.values())
        room = min((self._limits.repeats[line] for line in own), default=1) - needed
        is_empty = True
        for line in own:
            usual = 1 if self._choices.full and not least[line] else least[line]
            most = min(line.max_occurs or part.max, least[line] + max(room, 0))
            if usual > most:
                yield line, False
                continue
            for number in self._choices.occurrences(
                least[line], most, usual, len(lines)
            ):
                if number >= least[line]:
                    room -= 1
                is_empty = False
                yield line, True
        if part.required and is_empty:
            # An open guide need not name the row.
            yield own[0] if own else SegmentLine("", rows={}), True

    def header(
        self, lines: Sequence[SegmentLine], message: Layout, identifier: str
    ) -> MadeSegment:
        """Returns the UNH, with the values of the guide's line for it if there is one."""
        part = message.parts[0]
        own = [line for line in lines if line.rows[self._release] == part.attr]
        later = self._filled(own[0], part.cls._layout, message, {})[2:] if own else []
        line = own[0] if own else SegmentLine("", rows={})
        return MadeSegment(line, _joined("UNH", [["1"], identifier.split(":"), *later]))

    def _filled(
        self, line: SegmentLine, segment: Layout, group: Layout, around: Beside
    ) -> list[list[str]]:
        """Returns each element with the line's values, and whatever else its layout requires."""
        elements = self._elements(line, segment, group, around)
        # A row that an open guide does not name is filled as in a sample without a guide.
        members = [] if line.rows else self._members(segment)
        usual = [
            value for member in members for value in self._components(member.values)
        ]
        for at, (member, texts) in enumerate(zip(segment.members, elements), 1):
            is_sent = member.required or any(texts)
            for n, value in enumerate(member.values):
                is_needed = is_sent and (value.required or not any(texts))
                if not texts[n] and (is_needed or value in usual):
                    beside = _beside(line, segment, elements, at, around)
                    texts[n] = self.text(value, segment, group, beside)
        return elements

    def _elements(
        self, line: SegmentLine, segment: Layout, group: Layout, around: Beside
    ) -> list[list[str]]:
        """Returns the components of each element, filled only where the line names them."""
        elements = [[""] * len(member.values) for member in segment.members]
        left_out = self._left_out(line)
        slots = (slot for slot in line.slots if slot.at not in left_out)
        for slot in sorted(slots, key=lambda slot: _turn(slot, segment)):
            element, component = slot.at
            values = segment.members[element - 1].values
            texts = elements[element - 1]
            if isinstance(slot, Hole):
                kind = slot.kind
                code = next(
                    (t for v, t in zip(values, texts) if v.id == _DATE_FORMAT), ""
                )
                if isinstance(kind, DateTime) and code and not _suits(kind, code):
                    position = texts.index(code, component)
                    listed = _codes_at(line, (element, position + 1))
                    texts[position] = next(
                        (other for other in listed if _suits(kind, other)),
                        kind.format or _FORMATS[kind.type],
                    )
                beside = _beside(line, segment, elements, element, around)
                for n in range(self._components_of(slot)):
                    text = self._field(slot, beside, segment, group)
                    # A guide drops the spaces at the end of a value.
                    texts[component - 1 + n] = text.rstrip(" ").ljust(len(text), "X")
            elif isinstance(slot, Total):
                texts[component - 1] = TOTAL
            elif (
                isinstance(slot, Codes)
                and slot.codes
                and slot.release in (None, self._release)
            ):
                # Only a date's format decides anything about the object.
                others = (
                    slot.codes[1:] if values[component - 1].id == _DATE_FORMAT else ()
                )
                texts[component - 1] = self._choices.pick(slot.codes[0], others)
        return elements

    def _left_out(self, line: SegmentLine) -> set[Position]:
        """Chooses the optional fields that stay empty, with the literals that go with them."""
        if not line.rows:
            return set()
        pattern = self._limits.patterns[line]
        left_out = {
            field.at
            for field in pattern.fields
            # A format code goes only with its date, and a mandatory value with its composite.
            if field.optional and pattern.value_at(field.at).id != _DATE_FORMAT
            if not pattern.value_at(field.at).required and self._choices.flips(3)
        }
        for element in sorted(pattern.left_out_if_empty):
            own = {field.at for field in pattern.fields if field.at[0] == element}
            may_lack = not pattern.elements[element - 1].required
            if may_lack and (own <= left_out or self._choices.flips(4)):
                left_out |= {slot.at for slot in line.slots if slot.at[0] == element}
            elif own <= left_out:
                left_out -= own
        return left_out

    def _components_of(self, hole: Hole) -> int:
        """Chooses how many components a field fills. Only a type such as `lines` has several."""
        most = self._limits.components[hole]
        return self._choices.pick(1, [most, 2] if most > 1 else [])

    def _field(self, hole: Hole, beside: Beside, segment: Layout, group: Layout) -> str:
        """Returns text that suits the type of a field, and the values beside it."""
        kind = hole.kind
        value = self._limits.values[hole]
        choices = self._choices
        if listed := list(kind.codes or kind.names):
            usual = listed[
                0
            ]  # a guide lists the format of a date that it prefers first
            if value.id != _DATE_FORMAT:
                known = choices.plausible.known(value.id, value.format, beside, listed)
                usual = known or listed[choices.plausible.shift % len(listed)]
            return choices.pick(usual, listed)
        if isinstance(kind, CheckDigit):
            return choices.identifier(value, beside, kind.scheme)
        if isinstance(kind, DateTime):
            code = beside.get(_DATE_FORMAT) or kind.format
            return choices.date(code, beside, is_day=kind.type == "date")
        if hole.optional and value.id in LIST_OWNERS:
            # Just any owner would say that the value beside it is not what it seems.
            codes = segment.code_lists[value.id]
            usual = choices.plausible.known(value.id, value.format, beside, codes)
            return choices.pick(usual, list(codes))
        text = self.text(value, segment, group, beside)
        if isinstance(kind, Integer):
            text = text.partition(".")[0].zfill(value.length if value.fixed else 1)
        return text


def _value_at(slot: Slot, segment: Layout) -> Value:
    return segment.members[slot.at[0] - 1].values[slot.at[1] - 1]


def _turn(slot: Slot, segment: Layout) -> int:
    """Says when a slot is filled. What qualifies a value comes before that value."""
    if not isinstance(slot, Hole):
        return 0
    if slot.kind.codes or slot.kind.names:
        return 1
    if _is_date(slot, segment):
        return 4
    return 2 if segment.code_lists[_value_at(slot, segment).id] else 3


def _by_id(segment: Layout, elements: list[list[str]]) -> dict[str, str]:
    """Returns the first value that a segment has for each element id."""
    pairs = [
        (value.id, text)
        for member, texts in zip(segment.members, elements)
        for value, text in zip(member.values, texts)
        if text
    ]
    return dict(reversed(pairs))


def _beside(
    line: SegmentLine,
    segment: Layout,
    elements: list[list[str]],
    element: int,
    around: Beside,
) -> Beside:
    """Returns what is known so far about one element of a segment, by element id.

    A value of the element itself that is still to be filled counts as an empty one.
    """
    others = _by_id(segment, elements).items()
    beside = {**around, **{id: text for id, text in others if id not in OF_COMPOSITE}}
    for hole in line.slots:
        if isinstance(hole, Hole) and hole.at[0] == element:
            beside.setdefault(_value_at(hole, segment).id, "")
            scheme = hole.kind.scheme if isinstance(hole.kind, CheckDigit) else ""
            beside |= implied_qualifiers([scheme, *hole.name.split("_")])
    own = zip(segment.members[element - 1].values, elements[element - 1])
    return beside | {value.id: text for value, text in own if text}


def _is_date(slot: Slot, segment: Layout) -> bool:
    """Says whether a slot is a field for a date, be its type that of a date or of a text."""
    value = _value_at(slot, segment)
    return isinstance(slot, Hole) and (
        isinstance(slot.kind, DateTime) or value.id == _DATE
    )


def _codes_at(line: SegmentLine, at: tuple[int, int]) -> list[str]:
    """Returns the codes that a line lists at a position."""
    return [
        code
        for slot in line.slots
        if slot.at == at and isinstance(slot, Codes | Hole)
        for code in (slot.codes if isinstance(slot, Codes) else slot.kind.codes)
    ]


def _suits(kind: DateTime, code: str) -> bool:
    """Says whether the format and the field agree on being a time without a date."""
    is_time = POINTS.get(code, "").startswith("H")
    return code in POINTS and is_time == (kind.type == "time")


def _joined(tag: str, elements: list[list[str]]) -> str:
    """Returns a segment without the separators of the empty values at an end."""
    texts = [":".join(_trimmed([*map(_released, own)])) for own in elements]
    return "+".join([tag, *_trimmed(texts)]) + "'"


def _trimmed(texts: list[str]) -> list[str]:
    return texts[: max((n for n, text in enumerate(texts, 1) if text), default=0)]


def _released(text: str) -> str:
    """Puts the release character before each separator in a value."""
    return "".join(f"?{c}" if c in "?'+:" else c for c in text)
