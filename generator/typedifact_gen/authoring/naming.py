"""Names the fields and classes of a draft, and decides which lines get a class."""

import keyword
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, count
from typing import NamedTuple

from typedifact import GuideMessage, Message

from ..drafts.model import Draft, Hole, Line, value_at
from ..drafts.samples import Position
from ..python.names import snake_case
from . import vocabulary

_MOST_FLAT = 3
"""A line with more fields than this gets a class."""
_MOST_WORDS = 5
_LONGEST = 36
"""A line gets a class if its fields would otherwise need longer names than this."""
_FILLERS = frozenset({"a", "an", "the", "coded", "s"})
_LINKS = frozenset({"of", "for", "to", "by", "in", "or", "and", "with", "on", "at"})
# A field of one of these names would hide it from the annotations below.
_TYPES = frozenset({"date", "datetime", "time", "str", "int", "bool", "list", "field"})
_ON_A_MESSAGE = frozenset(dir(GuideMessage))
_TAKEN_CLASSES = frozenset({"Decimal", "GuideMessage", "GuidePart", "Literal"})
_MUTUALLY_DEFINED = frozenset({"ZZ", "ZZZ"})
_MODIFIERS = frozenset({"1131", "3055"})
_ITEM_NUMBER = "7140"


class _Field(NamedTuple):
    owner: Hole | Line
    """What carries the name."""
    line: Line


def message_name(cls: type[Message]) -> str:
    kind = cls._layout.id
    name = vocabulary.MESSAGES.get(kind) or _camel(
        _phrase(re.sub(r"(?i) message$", "", cls._layout.name), kind)
    )
    return name if is_class_name(name) else f"{name}Message"


def is_class_name(name: str) -> bool:
    return bool(
        re.fullmatch("[A-Z][A-Za-z0-9_]{0,59}", name)
        and not keyword.iskeyword(name)
        and name not in _TAKEN_CLASSES
    )


def name_fields(draft: Draft) -> None:
    _settle([f for line in draft.lines for f in _fields(line)], _ON_A_MESSAGE)


def name_classes(drafts: list[Draft]) -> None:
    """Each class of a guide gets a name of its own, its parent's in front if need be."""
    taken: set[str] = set()

    def claim(*wishes: str) -> str:
        numbered = (f"{wishes[0]}{n}" for n in count(2))
        free = (n for n in chain(wishes, numbered) if n not in taken)
        name = next(filter(is_class_name, free))
        taken.add(name)
        return name

    for draft in drafts:
        draft.name = claim(draft.name)
    queue = [(line, draft.name) for draft in drafts for line in draft.lines]
    for line, parent in queue:  # it grows, so that the outer classes choose first
        if line.cls not in ("", "bool"):
            parent = line.cls = claim(line.cls, parent + line.cls)
        queue += [(child, parent) for child in line.children]


def _fields(line: Line) -> list[_Field]:
    """What a line adds to the class around it."""
    stem = _stem(line)
    inner = [field for child in line.children for field in _fields(child)]
    _name_holes(line)
    own = [_Field(hole, line) for hole in line.holes.values()]
    if line.tag == "BGM" and not (line.repeats or _may_be_blank(line)):
        return own + inner
    if not own and not inner and not line.repeats:
        line.name, line.cls = (f"has_{stem}", "bool") if line.optional else ("", "")
        return [_Field(line, line)] if line.optional else []
    flat = [_flat_name(line, stem, field) for field in own + inner]
    if _needs_class(line, flat):
        _drop_stem(own + inner, stem)
        _settle(own + inner, frozenset())
        line.name, line.cls = _plural(stem) if line.repeats else stem, _camel(stem)
        return [_Field(line, line)]
    for field, name in zip(own + inner, flat):
        field.owner.name = _plural(name) if line.repeats else name
    return own + inner


def _flat_name(line: Line, stem: str, field: _Field) -> str:
    """Names a field for the enclosing class, where it must say which line it is of."""
    main = _main_hole(line)
    name = field.owner.name
    if field.owner is main:
        return stem
    is_qualified = line.qualifiers and stem != vocabulary.SEGMENTS.get(line.tag)
    if is_qualified or main or "_" not in name:
        return _joined(stem, name)
    return name


def _drop_stem(fields: list[_Field], stem: str) -> None:
    """Shortens `allowance.allowance_amount` to `allowance.amount`, where that is free."""
    taken = {field.owner.name for field in fields}
    for field in fields:
        short = field.owner.name.removeprefix(f"{stem}_")
        if short not in taken and short.split("_")[0] not in _LINKS and _is_free(short):
            taken.add(short)
            field.owner.name = short


def _is_free(name: str) -> bool:
    return name[0].isalpha() and not (name in _TYPES or keyword.iskeyword(name))


def _may_be_blank(line: Line) -> bool:
    """Whether it could be there with no field to show for it."""
    holes = line.holes.keys()
    return (line.optional or line.repeats) and any(
        holes.isdisjoint(o.cells) for o in line.occurrences
    )


def _needs_class(line: Line, names: list[str]) -> bool:
    fields = len(names)
    if _may_be_blank(line) or (fields > 1 and max(map(len, names)) > _LONGEST):
        return True
    if line.repeats:
        holes = line.holes.values()
        is_simple = fields == len(holes) == 1 and line.tag != "LIN"
        return not is_simple or any(h.optional or h.type == "lines" for h in holes)
    return fields > _MOST_FLAT or any(
        child.cls not in ("", "bool") for child in line.children
    )


def _main_hole(line: Line) -> Hole | None:
    id = vocabulary.MAIN_VALUES.get(line.tag)
    return next((hole for hole in line.holes.values() if hole.value.id == id), None)


def _stem(line: Line) -> str:
    """What the line is about: the meaning of its most telling qualifier."""
    noun = vocabulary.SEGMENTS.get(line.tag) or _phrase(line.layouts[0].name, line.tag)
    if line.tag == "UNS" or not line.qualifiers:
        return noun
    at, code = max(line.qualifiers.items())
    if meaning := _meaning(line, at, code):
        return meaning
    if code in _MUTUALLY_DEFINED:
        return f"agreed_{noun}"
    return f"{noun}_{snake_case(code, 'code')}".replace("_n_", "_")


def _meaning(line: Line, at: Position, code: str) -> str:
    for layout in line.layouts:
        value = value_at(layout, at)
        if value and (known := vocabulary.CODES.get(value.id, {}).get(code)):
            return known
        stated = layout.code_lists[value.id].get(code) if value else None
        if stated and code not in _MUTUALLY_DEFINED:
            return _phrase(stated, line.tag)
    return ""


def _name_holes(line: Line) -> None:
    holes = line.holes
    for (element, component), hole in holes.items():
        value, kind = hole.value, line.slots.get((element, component + 1))
        hole.name = vocabulary.ELEMENTS.get(value.id) or _element_name(value.name)
        if value.id == _ITEM_NUMBER and isinstance(kind, str):
            hole.name = _meaning(line, (element, component + 1), kind) or hole.name
        earlier = (value_at(line.layouts[0], (element, n)) for n in range(1, component))
        if repeats := sum(v is not None and v.id == value.id for v in earlier):
            hole.name += f"_line_{repeats + 1}"
        first = holes.get((element, 1))
        if value.id in _MODIFIERS and first and first is not hole:
            hole.name = f"{first.name}_{hole.name}"
    seen: dict[str, int] = {}
    for (element, _), hole in holes.items():
        if seen.setdefault(hole.name, element) != element:
            layout = next(x for x in line.layouts if len(x.members) >= element)
            member, first_id = layout.members[element - 1], seen[hole.name] - 1
            is_same = member.id == layout.members[first_id].id
            prefix = "other" if is_same else _element_name(member.name)
            hole.name = _joined(prefix, hole.name)


def _settle(fields: list[_Field], reserved: frozenset[str]) -> None:
    """Makes the names of one class differ, by what sets their lines apart."""
    wanted, taken = Counter(f.owner.name for f in fields), set[str]()
    for field in fields:
        own = field.owner.name
        field.owner.name = next(
            name
            for name in _candidates(field, taken)
            if name not in taken
            and (name == own or name not in wanted)
            and name not in reserved
            and _is_free(name)
        )
        taken.add(field.owner.name)


def _candidates(field: _Field, taken: set[str]) -> Iterator[str]:
    name, line = field.owner.name, field.line
    yield name
    if name not in taken:
        yield _joined(vocabulary.SEGMENTS.get(line.tag, line.tag.lower()), name)
    if line.key.section:
        yield f"summary_{name}"
    for at, code in line.qualifiers.items():
        yield _joined(_meaning(line, at, code), name)
    if isinstance(field.owner, Hole):
        yield _element_name(field.owner.value.name)
    yield f"other_{name}"
    yield from (f"{name}_{n}" for n in count(2))


def _phrase(text: str, fallback: str) -> str:
    """`Delivery date/time, requested` becomes `requested_delivery_date`."""
    text = re.sub(r"\(.*?\)|'s\b", "", text.lower())
    text = re.sub(
        r"date(/time|/period| and/or time| or time| or period)+", "date", text
    )
    text = re.sub(r"\bidentifi(cation|er)\b", "id", text)
    for long, short in vocabulary.ABBREVIATIONS.items():
        text = text.replace(long, short)
    text = re.sub(r"(?<=\w)/\w+", "", text)  # of "place/port", one word is enough
    head, _, tail = text.partition(",")
    words = snake_case(f"{tail} {head}" if len(tail.split()) == 1 else head, fallback)
    name = _shortened([word for word in words.split("_") if word not in _FILLERS])
    name = name or fallback.lower()
    return name if name[0].isalpha() else f"n_{name}"


def _shortened(words: list[str], most: int = _MOST_WORDS) -> str:
    """Joins words into a name. One that is too long loses whole phrases or words."""
    while len(words) > 1 and (len(words) > most or len("_".join(words)) > 50):
        links = [n for n, word in enumerate(words) if word in _LINKS and n > 1]
        # "Date of birth of the driver" can lose its end, "first arrival date" its start.
        words = words[: links[-1]] if links else words[1:]
        while len(words) > 1 and words[0] in _LINKS:
            words = words[1:]
    return "_".join(words)[:50]


def _element_name(name: str) -> str:
    name = re.sub(
        r"(?i)(?<=\w)( description| name)? code$| (details|information)$", "", name
    )
    return _phrase(name, "value")


def _joined(stem: str, name: str) -> str:
    """Without saying a word twice: `order_number` and `reference_date` give `order_date`."""
    stem = stem.removesuffix("_number")
    if name == "reference_date":
        return f"{stem.removesuffix('_reference')}_date"
    ours, theirs = stem.split("_"), name.split("_")
    shared = set(ours) & set(theirs) - _LINKS
    if ours[-1] == theirs[0]:
        theirs = [word for word in theirs if word not in shared]
    elif not stem or (shared and len(theirs) > 1):
        return name
    return _shortened(ours + theirs, _MOST_WORDS + 3)


def _plural(name: str) -> str:
    if "_of_" in name:
        head, _, tail = name.partition("_of_")
        return f"{_plural(head)}_of_{tail}"
    if name.endswith(("ss", "us", "x", "ch", "sh")):
        return f"{name}es"
    if re.search(r"(s|ed|[0-9]|information|equipment|_to|_by|_from)$", name):
        return name
    return re.sub(r"(?<=[^aeiou])y$", "ie", name) + "s"


def _camel(name: str) -> str:
    return "".join(word.capitalize() for word in name.split("_"))
