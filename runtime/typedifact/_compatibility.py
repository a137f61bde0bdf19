"""Holds all that exists only for the pickles and generated packages of older releases.

Every stage may call this module. So it imports none of them, and looks up by name what
it needs from one.
"""

import sys
from collections.abc import Container, Iterable, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any, TypeVar

T = TypeVar("T")

# A pickle names the module of each class. So a module that was released and is gone needs
# a row here, with the modules that its classes went to.
_HOMES = {
    "_acknowledge": ["_contrl.acknowledge"],
    "_findings": ["_syntax.findings", "_syntax.errors", "_syntax.limits"],
    "_guides.message": ["_public.guide_message"],
    "_interchange": ["_interchanges.contents", "_public.interchange"],
    "_interchanges.interchange": ["_public.interchange"],
    "_interchanges.writer": ["_interchanges.interchange_writer"],
    "_kept": ["_model.leftovers"],
    "_layout": ["_model.layout"],
    "_message": ["_model.message_data", "_messages.message"],
    "_model.kept": ["_model.leftovers"],
    "_model.message": ["_model.message_data"],
    "_numbers": ["_syntax.numbers"],
    "_raw": ["_syntax.raw"],
    "_source": ["_syntax.errors"],
    "_wire": ["_syntax.dialect"],
}
_NEW_NAMES = {"Kept": "Leftovers"}


def _module(name: str) -> ModuleType:
    return import_module(f"{__package__}.{name}")


class _Moved(ModuleType):
    """Stands in for a module that is gone, and looks up its names in their new homes."""

    def __getattr__(self, name: str) -> object:
        old = self.__name__.partition(".")[2]
        name = _NEW_NAMES.get(name, name)
        # Tools that look through sys.modules ask for names such as __file__.
        if not name.startswith("__"):
            for home in _HOMES[old]:
                if name in (names := vars(_module(home))):
                    return names[name]
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")


# This makes each old module importable. Its new homes are loaded only when needed.
for _old in _HOMES:
    sys.modules[f"{__package__}.{_old}"] = _Moved(f"{__package__}.{_old}")


def unpickle_interchange(interchange: Any, state: dict[str, object]) -> None:
    """Sets the state of an interchange, and mends what the first release pickled.

    There a group's first error was the interchange's too, and numerals did not know their
    decimal mark. That release stored no `_version`.
    """
    vars(interchange).update(state, _version=2)
    in_groups = {id(f) for group in interchange.groups for f in group._findings}
    interchange._findings = [f for f in interchange._findings if id(f) not in in_groups]
    if "_version" not in state and interchange._style.was_read:
        note_other_marks = _module("_model.amounts").note_other_marks
        for message in interchange.messages:
            if hasattr(message, "_layout"):
                note_other_marks(message, interchange.separators.decimal)


def knows_numerals(cls: type) -> bool:
    """Says whether a class's package tells numerals from other text. Version 1 did not."""
    package = sys.modules.get(cls.__module__.rsplit(".", 3)[0])
    return getattr(package, "GENERATED_CODE_VERSION", None) != 1


class LineOfVersion2:
    """Lets a `SegmentLine` take the arguments that packages of version 2 pass."""

    def __init__(
        self,
        label: str,
        *slots: object,
        rows: dict[str, str],
        least: int = 1,
        most: int | None = 1,
        shape: str = "flat",
        field: str = "",
        needed: bool = False,
        children: Sequence[object] = (),
    ) -> None:
        line: Any = super()
        line.__init__(label, *slots, rows=rows, shape=shape, children=children)
        self.min_occurs = least
        self.max_occurs = most
        self.field = field
        self.needed = needed


def length(*, least: int = 0, most: int = 0, each: int = 0) -> dict[str, object]:
    """Returns a field's metadata in version 2: its length, and with `each` that of its items."""
    items = {"max_length": each} if each else None
    limits = {"min_length": least, "max_length": most, "items": items}
    return {name: limit for name, limit in limits.items() if limit}


# The rest is what the `parser.py` and `serializer.py` of a guide imported in versions 2
# and 3. Those modules can still be imported, but a guide now runs from its `lines.py`.


class Found(dict[str, Any]):
    """Holds the fields of one object by name. Those of absent lines are None."""

    __slots__ = ("places",)

    def __missing__(self, _name: str) -> None:
        return None


class Out:
    """Collects each line that a serializer of version 2 puts, with its values."""

    def __init__(self, plan: object, reference: str = "", mark: str = ".") -> None:
        self._lines: list[tuple[object, tuple[object, ...]]] = []

    def put(self, line: object, *values: object) -> None:
        self._lines.append((line, values))

    def each(self, line: object, items: list[T], cls: type = object) -> list[T]:
        return [item for item in items if isinstance(item, cls)]

    def one(self, line: object, item: T | None, cls: type) -> list[T]:
        return [] if item is None else self.each(line, [item], cls)

    def flag(self, line: object, value: bool) -> bool:
        return value is True

    def total(self, item: object, function: str, path: str) -> Any:
        return _module("_guides.lines").total_of(item, function, path)


class _Absent:
    """Stands for a composite that was not sent: each of its components is None."""

    def __getattr__(self, name: str) -> None:
        if name.startswith("_"):
            raise AttributeError(name)


ABSENT: Any = _Absent()


def _only_if(is_valid: bool, value: Any) -> Any:
    if not is_valid:
        raise _module("_syntax.plain").Irregular
    return value


def is_blank(composite: Any) -> bool:
    """Says whether a composite is absent, or has no value in it."""
    values = () if composite is ABSENT else composite._layout.fields_of(composite)
    return all(value is None for value in values)


def first(occurrences: list[Any]) -> Any:
    """Returns the first occurrence of an element that may repeat."""
    return occurrences[0] if occurrences else None


def span_texts(*values: object) -> list[str]:
    """Returns the components of a `text` or `lines` field, without the empty ones at the end."""
    text_of = _module("_guides.kinds").text_of
    texts = ["" if value is None else text_of(value) for value in values]
    while texts and not texts[-1]:
        texts.pop()
    return texts


def check_totals(item: object, totals: Iterable[tuple[object, str, str]]) -> None:
    """Checks each stated total, given with its function and path, against an object."""
    total_of = _module("_guides.lines").total_of
    _only_if(all(stated == total_of(item, *how) for stated, *how in totals), None)


def required(value: object) -> Any:
    """Returns a value that its line needs, although the field's type allows None."""
    return _only_if(value is not None, value)


def each(items: object, min_occurs: int, max_occurs: int) -> Any:
    """Returns the items of a list whose length is in a line's range."""
    return _only_if(
        type(items) is list and min_occurs <= len(items) <= max_occurs, items
    )


def flag(value: object) -> Any:
    """Returns a flag's value if it is a `bool`."""
    return _only_if(type(value) is bool, value)


def one_of(value: object, codes: Container[str]) -> Any:
    """Returns a value if it is one of a field's codes."""
    return _only_if(isinstance(value, str) and value in codes, value)


def integer(value: object, limit: int) -> Any:
    """Writes an `int` in at most `limit` characters."""
    return _only_if(type(value) is int and len(str(value)) <= limit, str(value))


def padded(components: list[str], count: int) -> list[str]:
    """Adds empty components, so that the value after them stands in its place."""
    return components + [""] * (count - len(components))
