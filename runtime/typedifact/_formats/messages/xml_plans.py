"""Works out, once for each class, the names under which its fields stand in XML.

Elements are named after the directory: `M_INVOIC`, `G_SG2`, `S_NAD`, `C_C080`, `D_3036`.
"""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cache, cached_property
from typing import Any

from ..._model.layout import Composite, Group, Layout, Part, Segment, Value

ROOT = "List"
"""The element that holds interchanges."""
UNA_NAMES = tuple(f"D_UNA{n}" for n in range(1, 7))
_NUMBER = re.compile(r"[0-9]{1,35}(?:\.[0-9]{1,35})?")
_LETTERS = {Composite: "C", Segment: "S", Group: "G"}


def _names_in(layout: Layout) -> list[str]:
    """Returns the name of each member. In a segment or composite, a second gets `_2`."""
    is_numbered = issubclass(layout.owner, Segment | Composite)
    seen = Counter[str]()
    names = []
    for member in layout.members:
        letter = "D"
        if isinstance(member, Part):
            letter = next(_LETTERS[b] for b in member.cls.__mro__ if b in _LETTERS)
        name = f"{letter}_{member.id}"
        seen[name] += 1
        names.append(f"{name}_{seen[name]}" if is_numbered and seen[name] > 1 else name)
    return names


class Markup:
    """Says how a message or a field is written. Its tags have their margins and line ends."""

    def __init__(
        self, member: Value | Part, name: str, depth: int, indent: int | None
    ) -> None:
        self.member = member
        self.name = name
        self._depth = depth
        self._indent = indent
        self.is_segment = name.startswith("S_")
        margin = " " * (indent or 0) * depth
        line_end = "" if indent is None else "\n"
        is_value = isinstance(member, Value)
        self.start = f"{margin}<{name}>{'' if is_value else line_end}"
        self.end = f"{'' if is_value else margin}</{name}>{line_end}"
        self.empty = f"{margin}<{name}/>{line_end}"

    @cached_property
    def write_fields(self) -> Callable[[object, object], None]:
        """Returns a function that passes the filled fields of a node to an `XmlWriter`.

        It is compiled, as `dataclass` compiles `__init__`, since most fields are empty and a
        loop over them would take a third of the time of writing.
        """
        assert isinstance(self.member, Part)
        layout = self.member.cls._layout
        scope: dict[str, Any] = {"Decimal": Decimal, "is_number": _NUMBER.fullmatch}
        source = "def write(writer, node):\n    lines = writer.lines"
        for n, (member, name) in enumerate(zip(layout.members, _names_in(layout))):
            scope[f"field{n}"] = Markup(member, name, self._depth + 1, self._indent)
            scope[f"cls{n}"] = member.cls if isinstance(member, Part) else None
            source += _statement(member).format(attr=member.attr, n=n)
        exec(source, scope)
        write: Callable[[object, object], None] = scope["write"]
        return write


def _statement(member: Value | Part) -> str:
    """Returns the code for one field. A value that needs no care goes straight to `lines`."""
    if member.max > 1:
        return """
    if node.{attr}:
        writer.repeats(node, field{n}, node.{attr})"""
    usual = 'lines.append(f"{{field{n}.start}}{{value!s}}{{field{n}.end}}")'
    if isinstance(member, Part):
        test = "type(value) is cls{n}"
        usual = "writer.node(value, field{n})"
    elif member.is_decimal:
        test = (
            "False"
            if member.fixed
            else "type(value) is Decimal and is_number(str(value))"
        )
    else:
        test = "type(value) is str and value.isalnum()"
    return f"""
    if (value := node.{{attr}}) is not None:
        if {test}:
            {usual}
        else:
            writer.item(node, field{{n}}, value)"""


@cache
def markup_of(layout: Layout, name: str, depth: int, indent: int | None) -> Markup:
    """Returns the markup of a message, or of an envelope's header."""
    return Markup(Part(layout.owner, "M"), name, depth, indent)


@dataclass(frozen=True, slots=True)
class Place:
    """Says into which field of a class an element is read."""

    index: int
    max: int
    required: bool
    inner: "ReadingPlan | None" = None
    """The plan of a composite, segment or group."""
    is_numeric: bool = False
    is_numeral: bool = False


class ReadingPlan:
    """Holds the places that each name of an element may stand for in a class."""

    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.is_segment = issubclass(layout.owner, Segment)
        self.size = len(layout.members)
        self.places: dict[str, list[Place]] = {}
        for index, name in enumerate(_names_in(layout)):
            member = layout.members[index]
            usage = index, member.max, member.required
            if isinstance(member, Value):
                is_numeric = member.kind == "n" or member.is_decimal
                place = Place(*usage, None, is_numeric, member.is_numeral)
            else:
                place = Place(*usage, reading_plan(member.cls._layout))
            namesakes = self.places.setdefault(name, [])
            namesakes.append(place)
            # Other tools also number the rows of a message or group, as in `S_UNS_2`.
            if len(namesakes) > 1:
                self.places[f"{name}_{len(namesakes)}"] = [place]


reading_plan = cache(ReadingPlan)
