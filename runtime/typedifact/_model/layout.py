"""Defines the bases of generated classes, and the layouts by which those describe themselves.

Each class has a `_layout` with one member for each field: a Value for a simple data
element, or a Part for anything that has a class of its own. The careful path and the
engine go by these layouts.
"""

import sys
from collections.abc import Callable, Iterator
from functools import cached_property
from importlib import import_module
from operator import attrgetter
from typing import ClassVar, Literal, Protocol, TypeVar

from .._compatibility import knows_numerals
from .._syntax.numbers import NUMBER, NUMERALS, NotANumber

Status = Literal["M", "C"]


class Value:
    """Describes a simple data element at its place in a segment or composite.

    Its `format` is the directory's, such as `an..35`: the `kind` is `an`, the `length`
    is 35, and the dots say that the length is not `fixed`. `attr` is the name of its
    field, and `max` is how often it may occur.

    A number of variable length is a Decimal, and any other value a str. `type_from` names
    a release whose type the field keeps, and so reverses that.
    """

    __slots__ = (
        "attr",
        "fixed",
        "format",
        "id",
        "is_decimal",
        "is_numeral",
        "kind",
        "length",
        "max",
        "name",
        "required",
        "type_from",
    )

    def __init__(
        self,
        id: str,
        status: Status,
        format: str,
        name: str,
        max: int = 1,
        *,
        type_from: str = "",
    ) -> None:
        self.attr = ""
        self.id = id
        self.name = name
        self.format = format
        self.required = status == "M"
        self.max = max
        self.kind = format.rstrip(".0123456789")
        self.length = int(format.lstrip("an."))
        self.fixed = ".." not in format
        self.is_decimal = self.kind == "n" and not self.fixed
        self.is_numeral = id in NUMERALS and format.startswith("an..")
        self.type_from = type_from
        if type_from:
            self.is_numeral = self.is_decimal
            self.is_decimal = not self.is_decimal

    def as_standard(self) -> "Value":
        """Returns the element with the type that its own format gives."""
        if not self.type_from:
            return self
        status: Status = "M" if self.required else "C"
        return Value(self.id, status, self.format, self.name, self.max)

    @property
    def values(self) -> tuple["Value", ...]:
        """Returns itself alone, so that it can be treated as a composite of one component."""
        return (self,)


class Part:
    """Describes a composite, segment or group at its place in its parent."""

    __slots__ = ("attr", "cls", "max", "required")

    def __init__(self, cls: type["Node"], status: Status, max: int = 1) -> None:
        self.attr = ""
        self.cls = cls
        self.required = status == "M"
        self.max = max

    @property
    def id(self) -> str:
        return self.cls._layout.id

    @property
    def name(self) -> str:
        return self.cls._layout.name

    @property
    def values(self) -> tuple[Value, ...]:
        return self.cls._layout.values


class Layout:
    """Describes what a class holds, with one member for each dataclass field, in order."""

    def __init__(self, id: str, name: str, *members: Value | Part) -> None:
        self.id = id
        self.name = name
        self.members = members

    def __set_name__(self, owner: type["Node"], _name: str) -> None:
        """Gives each member the name of its field, when the generated class is created."""
        self.owner = owner
        names = [name for name in owner.__annotations__ if not name.startswith("_")]
        for member, name in zip(self.members, names, strict=True):
            member.attr = name
            if isinstance(member, Value) and member.is_numeral:
                member.is_numeral = knows_numerals(owner)
        if issubclass(owner, Segment) and "tag" not in names:
            owner.tag = self.id

    @cached_property
    def values(self) -> tuple[Value, ...]:
        return tuple(member for member in self.members if isinstance(member, Value))

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        return tuple(member for member in self.members if isinstance(member, Part))

    @cached_property
    def fields_of(self) -> Callable[[object], tuple[object, ...]]:
        """Returns a function that gives the values of an instance's fields as a tuple."""
        if not self.members:
            return lambda _: ()
        get = attrgetter(*(member.attr for member in self.members))
        return get if len(self.members) > 1 else lambda node: (get(node),)

    @cached_property
    def repeatable(self) -> frozenset[int]:
        """Returns the positions, from 1, of the members that may repeat."""
        return frozenset(n for n, m in enumerate(self.members, 1) if m.max > 1)

    @cached_property
    def has_numerals(self) -> bool:
        return any(value.is_numeral for value in self.values)

    @cached_property
    def code_lists(self) -> "CodeLists":
        """Returns the code lists of the release that a generated segment belongs to."""
        release = self.owner.__module__.rsplit(".", 2)[0]
        if release == "typedifact" or release not in sys.modules:
            return CodeLists({})
        lists: CodeLists = import_module(f"{release}._code_names").CODE_LISTS
        return lists


class CodeLists:
    """Holds code values and their names by element, and unpacks each list on first use."""

    def __init__(self, packed: dict[str, str]) -> None:
        self._packed = packed
        self._unpacked: dict[str, dict[str, str]] = {}

    def __getitem__(self, element: str) -> dict[str, str]:
        """Returns the name of each code of an element; empty if it has no list."""
        if element not in self._unpacked:
            lines = self._packed.get(element, "").split("\n")
            pairs = (line.partition(" ") for line in lines if line)
            self._unpacked[element] = {code: name for code, _, name in pairs}
        return self._unpacked[element]


def is_empty(value: object) -> bool:
    """Says whether a field's value is None or an empty list."""
    return value is None or (isinstance(value, list) and not value)


def same_value(member: Value | Part, one: object, other: object) -> bool:
    """Compares two values of a field, ignoring the decimal mark of a numeral.

    That mark belongs to the interchange, as the mark of a Decimal does.
    """
    is_numeral = isinstance(member, Value) and member.is_numeral
    if not (is_numeral and isinstance(one, str) and isinstance(other, str)):
        return one == other
    if NUMBER.fullmatch(one):
        return one.replace(",", ".") == other.replace(",", ".")
    return one == other


class Node:
    """This is the base of composites, segments, groups and messages.

    They all share this `==` and `repr`, since generating them for each class would slow
    every import.
    """

    __slots__ = ()
    _layout: ClassVar[Layout]
    # pydantic would otherwise drop a misspelt key, and all that is under it.
    __pydantic_config__: ClassVar[dict[str, str]] = {"extra": "forbid"}

    def __init_subclass__(cls) -> None:
        # Makes dataclasses-json's own encoder leave out empty fields, as ours does.
        setattr(cls, "dataclass_json_config", {"exclude": is_empty})  # noqa: B010

    def __eq__(self, other: object) -> bool:
        if other.__class__ is not self.__class__:
            return NotImplemented
        layout = self._layout
        ours = layout.fields_of(self)
        theirs = layout.fields_of(other)
        if ours == theirs or not layout.has_numerals:
            return ours == theirs
        return all(map(same_value, layout.members, ours, theirs))

    def __repr__(self) -> str:
        pairs = ((m.attr, getattr(self, m.attr)) for m in self._layout.members)
        shown = (f"{name}={value!r}" for name, value in pairs if not is_empty(value))
        return f"{type(self).__name__}({', '.join(shown)})"


class Composite(Node):
    """This is the base of every composite data element."""

    __slots__ = ()


S = TypeVar("S", bound="Segment")


class SegmentConverter(Protocol):
    """Converts a single segment from and to text.

    That takes the reading and writing stages, which the model may not import. So
    `typedifact/__init__.py` registers the implementation.
    """

    def parse(self, cls: type[S], text: str) -> S: ...

    def serialize(self, segment: "Segment", strict: bool) -> str: ...


class Segment(Node):
    """This is the base of every typed segment.

    If a segment has a field named like a member of this class, the field hides that
    member.
    """

    __slots__ = ()
    _converter: ClassVar[SegmentConverter]

    tag: ClassVar[str]
    """The segment's tag, such as `TAX`."""

    @classmethod
    def parse(cls: type[S], text: str) -> S:
        """Reads one segment in the default separators. Its terminator may be left out.

        Errors raise ValidationError.
        """
        return cls._converter.parse(cls, text)

    def serialize(self, strict: bool = True) -> str:
        """Returns the segment as text, with its terminator.

        Errors raise ValidationError. With `strict=False` it is written as it stands.
        """
        return self._converter.serialize(self, strict)


def register_segment_converter(converter: SegmentConverter) -> None:
    """Sets what `Segment.parse` and `Segment.serialize` delegate to."""
    Segment._converter = converter


class Group(Node):
    """This is the base of every segment group."""

    __slots__ = ()


N = TypeVar("N", bound=Node)


def blank(cls: type[N], placeholders: dict[int, Segment], skip: int = 0) -> N:
    """Returns an instance whose fields are empty, leaving the first `skip` of them unset.

    Each mandatory segment gets an empty stand-in, which is added to `placeholders` by
    its id.
    """
    node = object.__new__(cls)
    for member in cls._layout.members[skip:]:
        empty: object
        if member.max > 1:
            empty = []
        elif not member.required:
            empty = None
        elif isinstance(member, Part):
            empty = blank(member.cls, placeholders)
            if isinstance(empty, Segment):
                placeholders[id(empty)] = empty
        else:
            empty = NotANumber("") if member.is_decimal else ""
        setattr(node, member.attr, empty)
    return node


def filled(cls: type[N], *values: object) -> N:
    """Returns a segment whose first composite starts with these values."""
    segment = blank(cls, {})
    part = cls._layout.parts[0]
    composite = blank(part.cls, {})
    for member, value in zip(part.values, values):
        setattr(composite, member.attr, value)
    setattr(segment, part.attr, composite)
    return segment


def set_first_component(segment: Segment, field: str, value: object) -> None:
    """Sets the first value of the composite in a field, and makes or drops that as needed."""
    part = next(part for part in segment._layout.parts if part.attr == field)
    empty = blank(part.cls, {})
    composite = getattr(segment, field) or blank(part.cls, {})
    attr = part.values[0].attr
    setattr(composite, attr, getattr(empty, attr) if value is None else value)
    is_absent = value is None and composite == empty and not part.required
    setattr(segment, field, None if is_absent else composite)


def default_value(cls: type[Node], member: Value | Part) -> object:
    """Returns what a field's default factory makes, or None if it has none."""
    fields = vars(cls._layout.owner)["__dataclass_fields__"]
    factory = fields[member.attr].default_factory
    return factory() if callable(factory) else None


def items_of(node: Node, member: Value | Part) -> list[object]:
    """Returns a field's contents as a list, whether or not it repeats."""
    value = getattr(node, member.attr)
    if member.max > 1 and isinstance(value, list):
        return value
    return [] if value is None else [value]


def walk(node: Node, prefix: str = "") -> Iterator[tuple[str, Segment]]:
    """Yields each segment of a message or group in wire order, after its path."""
    for part in node._layout.parts:
        if not getattr(node, part.attr):
            continue  # most rows are empty
        for item in items_of(node, part):
            if isinstance(item, Segment):
                yield prefix + part.id, item
            elif isinstance(item, Group):
                yield from walk(item, f"{prefix}{part.id}/")


def first_value(node: Node) -> object:
    """Returns the first value of a segment, or of a group's first segment."""
    members = node._layout.members
    items = items_of(node, members[0]) if members else []
    first = items[0] if items else None
    return first_value(first) if isinstance(first, Node) else first


def trigger_tag(cls: type[Node]) -> str:
    """Returns a segment's tag, or for a group the tag of the trigger segment that opens it."""
    layout = cls._layout
    return trigger_tag(layout.parts[0].cls) if issubclass(cls, Group) else layout.id
