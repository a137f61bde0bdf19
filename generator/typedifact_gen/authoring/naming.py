"""Names the fields and classes of a guide, and decides which lines get a class.

It takes lines whose holes have no names yet. A line is named after the meaning of its
qualifier. Its `field` may hold the partner's name for it, which yields only to the
vocabulary. The path of a total is the
tag of the line that it counts.
"""

import keyword
import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count

from typedifact.tooling.guides import Position

from ..guides.check_names import ON_A_MESSAGE, TAKEN_CLASSES
from ..guides.checked import MessageTable
from ..guides.tree import (
    AnySlot,
    GuideLine,
    HoleSlot,
    LiteralSlot,
    MessageGuide,
    TotalSlot,
)
from ..model.nodes import Element, Message
from ..naming.names import snake_case
from . import vocabulary
from .qualifiers import qualifier_positions
from .words import LINKS, camel_case, element_name, joined, phrase_name, plural

_MOST_FLAT = 3
"""A line with more fields than this gets a class."""
_LONGEST = 36
"""So does one whose fields would otherwise need longer names than this."""
# A field of one of these names would hide it from the annotations below.
_TYPES = frozenset({"date", "datetime", "time", "str", "int", "bool", "list", "field"})
_MUTUALLY_DEFINED = frozenset({"ZZ", "ZZZ"})
_LIST_AND_AGENCY = frozenset({"1131", "3055"})
_ITEM_NUMBER = "7140"


def message_name(table: Message) -> str:
    """Returns the name for the class of a message type, such as `DespatchAdvice`."""
    title = re.sub(r"(?i) message$", "", table.name)
    name = vocabulary.MESSAGES.get(table.id) or camel_case(phrase_name(title, table.id))
    return name if is_class_name(name) else f"{name}Message"


def is_class_name(name: str) -> bool:
    is_free = not keyword.iskeyword(name) and name not in TAKEN_CLASSES
    return is_free and re.fullmatch("[A-Z][A-Za-z0-9_]{0,59}", name) is not None


def with_names(
    messages: Sequence[MessageGuide],
    tables: Sequence[Sequence[MessageTable]],
    never_blank: Container[GuideLine] = (),
) -> list[MessageGuide]:
    """Names all that is in the messages of one guide. `tables` has those of each message.

    `never_blank` are lines that always have some value, although each hole is optional.
    """
    taken: set[str] = set()

    def claim(*wishes: str) -> str:
        numbered = (f"{wishes[0]}{n}" for n in count(2))
        free = (name for name in chain(wishes, numbered) if name not in taken)
        taken.add(name := next(filter(is_class_name, free)))
        return name

    names = [claim(message.name) for message in messages]
    tops = [
        _top_lines(*pair, never_blank) for pair in zip(messages, tables, strict=True)
    ]
    queue = [(line, name) for name, lines in zip(names, tops) for line in lines]
    for line, parent in queue:  # it grows, so that the outer classes choose first
        if line.has_class:
            line.class_name = claim(line.class_name, parent + line.class_name)
        inner = line.class_name if line.has_class else parent
        queue += [(child, inner) for child in line.children]
    return [
        replace(message, name=name, lines=tuple(line.named(lines) for line in lines))
        for message, name, lines in zip(messages, names, tops)
    ]


def _top_lines(
    message: MessageGuide,
    tables: Sequence[MessageTable],
    never_blank: Container[GuideLine],
) -> list["_Line"]:
    lines: list[_Line] = []
    for line in message.lines:
        is_summary = any(before.line.tag == "UNS" for before in lines)
        lines.append(_Line(line, tables, never_blank, is_summary))
    _make_unique([field for line in lines for field in line.fields], ON_A_MESSAGE)
    return lines


@dataclass(eq=False)
class _Field:
    """Holds the name that a hole, or a line with a class, has so far."""

    name: str
    line: "_Line"
    element: Element | None = None

    @property
    def is_main(self) -> bool:
        """Says whether this name stands for its whole line, and so takes that line's name."""
        main_id = vocabulary.MAIN_VALUES.get(self.line.line.tag)
        return self.element is None or self.element.id == main_id


class _Line:
    """Names one line, after the lines under it."""

    def __init__(
        self,
        line: GuideLine,
        tables: Sequence[MessageTable],
        never_blank: Container[GuideLine],
        is_summary: bool = False,
    ) -> None:
        self.line = line
        self.is_summary = is_summary
        self.children = [_Line(child, tables, never_blank) for child in line.children]
        self._tables = [
            t for t in tables if line.tag in t.release.segments_for(t.table)
        ]
        self._repeats = line.max_occurs != 1
        is_blank = line not in never_blank and all(hole.optional for hole in line.holes)
        self._may_be_blank = is_blank and (self._repeats or not line.min_occurs)
        """Whether it could be there with no field to show for it."""
        self._codes = {s.at: code for s in line.slots if (code := _only_code(s))}
        positions = qualifier_positions(self._tables[0], line.tag)
        self.qualifiers = {at: self._codes[at] for at in positions if at in self._codes}
        self.noun = vocabulary.SEGMENTS.get(line.tag, "")
        self.class_name = ""
        self._own = _Field("", self)
        self._holes = self._name_holes()
        self.fields = self._outer_fields()
        """What it adds to the class around it."""

    @property
    def has_class(self) -> bool:
        return self.class_name not in ("", "bool")

    def named(self, siblings: Sequence["_Line"]) -> GuideLine:
        """Returns the line with the names that were settled."""
        slots: list[AnySlot] = []
        for slot in self.line.slots:
            if isinstance(slot, HoleSlot):
                slot = replace(slot, name=self._holes[slot.at].name)
            elif isinstance(slot, TotalSlot):
                counted = next(x for x in siblings if x.line.tag == slot.path)
                slot = replace(slot, path=counted.fields[0].name)
            slots.append(slot)
        return replace(
            self.line,
            slots=tuple(slots),
            field=self._own.name,
            class_name=self.class_name,
            children=tuple(child.named(self.children) for child in self.children),
        )

    def meaning(self, at: Position, code: str, label: str = "") -> str:
        """Returns a name for what a code means: the vocabulary's, `label`, or the UN's."""
        for table in self._tables:
            element = table.element_at(self.line.tag, at)
            if element and (known := vocabulary.CODES.get(element.id, {}).get(code)):
                return known
            stated = table.code_name(element, code)
            if stated and code not in _MUTUALLY_DEFINED:
                return label or phrase_name(stated, self.line.tag)
        return label

    def _stem(self) -> str:
        """Returns what the line is about: the meaning of its most telling qualifier."""
        tag = self.line.tag
        noun = self.noun or phrase_name(self._tables[0].segment(tag).name, tag)
        if tag == "UNS" or not self.qualifiers:
            return self.line.field or noun
        at, code = max(self.qualifiers.items())
        if meaning := self.meaning(at, code, self.line.field):
            return meaning
        if code in _MUTUALLY_DEFINED:
            return f"agreed_{noun}"
        return f"{noun}_{snake_case(code, 'code')}".replace("_n_", "_")

    def _outer_fields(self) -> list[_Field]:
        """Chooses between a flag, a class and flat fields, and names those."""
        line = self.line
        stem = self._stem()
        fields = [*self._holes.values(), *(f for x in self.children for f in x.fields)]
        if line.tag in ("UNH", "BGM") and not (self._repeats or self._may_be_blank):
            return fields
        if not fields and not self._repeats:
            if line.min_occurs:
                return []
            self._own.name = f"has_{stem}"
            self.class_name = "bool"
            return [self._own]
        flat = [self._flat_name(stem, field) for field in fields]
        if self._may_be_blank or self._needs_class(flat):
            _drop_stem(fields, stem)
            _make_unique(fields, frozenset())
            self._own.name = plural(stem) if self._repeats else stem
            self.class_name = camel_case(stem)
            return [self._own]
        for field, name in zip(fields, flat):
            field.name = plural(name) if self._repeats else name
        return fields

    def _flat_name(self, stem: str, field: _Field) -> str:
        """Names a field for the enclosing class, where it must say which line it is of."""
        main = next((hole for hole in self._holes.values() if hole.is_main), None)
        if field is main:
            return stem
        is_qualified = (self.qualifiers or self.line.field) and stem != self.noun
        if is_qualified or main or "_" not in field.name:
            return joined(stem, field.name)
        return field.name

    def _needs_class(self, names: list[str]) -> bool:
        """Says whether the line's fields, under these flat names, would be too many or too long."""
        if names[1:] and max(map(len, names)) > _LONGEST:
            return True
        if not self._repeats:
            return len(names) > _MOST_FLAT or any(x.has_class for x in self.children)
        holes = self.line.holes
        is_simple = len(names) == len(holes) == 1 and self.line.tag != "LIN"
        return not is_simple or holes[0].optional or holes[0].type == "lines"

    def _name_holes(self) -> dict[Position, _Field]:
        """Names each hole as if its line had a class."""
        tag = self.line.tag
        fields: dict[Position, _Field] = {}
        elements: dict[str, int] = {}
        for hole in self.line.holes:
            table = next(t for t in self._tables if t.element_at(tag, hole.at))
            element = table.element(self.line, hole)
            name = hole.name or self._hole_name(table, hole)
            if element.id in _LIST_AND_AGENCY and (hole.element, 1) in fields:
                name = f"{fields[hole.element, 1].name}_{name}"
            if elements.setdefault(name, hole.element) != hole.element:
                members = table.segment(tag).elements
                member = members[hole.element - 1]
                is_same = member.id == members[elements[name] - 1].id
                prefix = element_name(table.release.name_of(member))
                name = joined("other" if is_same else prefix, name)
            fields[hole.at] = _Field(name, self, element)
        return fields

    def _hole_name(self, table: MessageTable, hole: HoleSlot) -> str:
        *earlier, element = table.components(self.line.tag, hole.element)[
            : hole.component
        ]
        name = vocabulary.ELEMENTS.get(element.id) or element_name(element.name)
        beside = (hole.element, hole.component + 1)
        if element.id == _ITEM_NUMBER and beside in self._codes:
            name = self.meaning(beside, self._codes[beside]) or name
        repeats = sum(other.id == element.id for other in earlier)
        return f"{name}_line_{repeats + 1}" if repeats else name


def _only_code(slot: AnySlot) -> str:
    """Returns the code of a slot that allows just one; otherwise nothing."""
    codes = slot.codes if isinstance(slot, HoleSlot) else ()
    codes = slot.codes.get("", ()) if isinstance(slot, LiteralSlot) else codes
    return codes[0] if len(codes) == 1 else ""


def _is_free(name: str) -> bool:
    return name[0].isalpha() and not (name in _TYPES or keyword.iskeyword(name))


def _drop_stem(fields: list[_Field], stem: str) -> None:
    """Shortens `allowance.allowance_amount` to `allowance.amount`, where that is free."""
    taken = {field.name for field in fields}
    for field in fields:
        short = field.name.removeprefix(f"{stem}_")
        if short not in taken and short.split("_")[0] not in LINKS and _is_free(short):
            taken.add(short)
            field.name = short


def _make_unique(fields: list[_Field], reserved: frozenset[str]) -> None:
    """Makes the names of one class differ, by what sets their lines apart."""
    wanted = Counter(field.name for field in fields)
    taken: set[str] = set()
    for field in fields:
        field.name = next(
            name
            for name in _candidates(field, taken)
            if name == field.name or name not in wanted
            if name not in taken and name not in reserved and _is_free(name)
        )
        taken.add(field.name)


def _candidates(field: _Field, taken: set[str]) -> Iterator[str]:
    """Yields ever less attractive names for a field, without end."""
    name = field.name
    line = field.line
    yield name
    if line.line.field:
        yield line.line.field if field.is_main else joined(line.line.field, name)
    if name not in taken:
        yield joined(line.noun or line.line.tag.lower(), name)
    if line.is_summary:
        yield f"summary_{name}"
    for at, code in line.qualifiers.items():
        yield joined(line.meaning(at, code), name)
    if field.element:
        yield element_name(field.element.name)
    yield f"other_{name}"
    yield from (f"{name}_{n}" for n in count(2))
