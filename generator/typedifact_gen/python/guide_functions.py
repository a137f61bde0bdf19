"""Holds what the views of a guide's parser and serializer share: functions and their names."""

import keyword
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from typedifact import guide_support, support
from typedifact.guide_support import CheckDigit, DateTime, Format, SegmentLine
from typedifact.tooling.guides import Kind, Span

from ..naming.names import snake_case
from .text import literal

# The globals that a function may use, which no variable may hide.
_GLOBALS = frozenset(
    {*guide_support.__all__, *support.__all__, *keyword.kwlist}
    | {"cls", "isinstance", "len", "model", "range"}
)


class FunctionView(NamedTuple):
    """Holds a generated function."""

    name: str
    signature: str
    body: list[str]


class LineInfo(NamedTuple):
    """Holds what generated code needs to know of a line beyond the runtime's description."""

    key: str
    """What its function is named after."""
    class_name: str
    comment: str
    """The line as the guide has it."""


class Variables:
    """Gives out the names of one function's variables, each only once."""

    def __init__(self, *taken: str) -> None:
        self._taken = {*taken, *_GLOBALS}
        self._last: dict[str, int] = {}

    def new(self, wish: str) -> str:
        """Returns a free name that is as near to `wish` as can be."""
        # Functions are named read_... and write_..., so a variable must not be.
        wish = f"_{wish}" if wish.startswith(("read_", "write_")) else wish
        name = wish
        while name in self._taken:
            self._last[wish] = self._last.get(wish, 1) + 1
            name = f"{wish}_{self._last[wish]}"
        self._taken.add(name)
        return name


class ModuleView:
    """Collects the functions and constants of a guide's parser or serializer."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._functions: dict[tuple[str, tuple[str, ...]], FunctionView] = {}
        self._names = Variables()
        self.constants: dict[str, str] = {}
        """The name of each field type, by the call that makes it."""
        self.entries: dict[str, dict[str, str]] = {}
        """The function of each message class, by identifier. All keys are literals."""

    @property
    def functions(self) -> list[FunctionView]:
        return list(self._functions.values())

    def function(self, key: str, signature: str, body: Iterable[str]) -> str:
        """Adds a function and returns its name. Releases that need the same one share it."""
        lines = list(body)
        same = (signature, tuple(lines))
        if same not in self._functions:
            name = f"{self._prefix}_{self._names.new(key)}"
            self._functions[same] = FunctionView(name, signature, lines)
        return self._functions[same].name

    def constant(self, kind: Kind) -> str:
        """Returns the name of a constant that holds a field type."""
        call = kind_call(kind)
        if kind.list_name:
            return call
        if call not in self.constants:
            words = snake_case(call.replace("OneOf", "Codes"), "").split("_")[:4]
            self.constants[call] = self._names.new("_" + "_".join(words).upper())
        return self.constants[call]

    def add_entry(self, cls: str, identifier: str, function: str | None) -> None:
        """Lists the function for one table of a message class, if there is one."""
        functions = self.entries.setdefault(literal(cls), {})
        if function:
            functions[literal(identifier)] = function


LineInfos = Mapping[SegmentLine, LineInfo]


def list_constant(name: str) -> str:
    """Names the constant for a code list. Its mixed case keeps it apart from all other names."""
    return f"{name}_codes"


def kind_call(kind: Kind) -> str:
    """Returns the call that makes a field type, such as `CheckDigit("gln")`.

    For a code list it is the name of the constant in `lines.py`.
    """
    if kind.list_name:
        return list_constant(kind.list_name)
    if isinstance(kind, Span):
        return f"{type(kind).__name__}({kind.max_components or ''})"
    arguments = kind.codes
    if isinstance(kind, DateTime):
        arguments = (
            (kind.type, kind.format) if type(kind) is DateTime else (kind.format,)
        )
    elif isinstance(kind, CheckDigit):
        arguments = (kind.scheme,)
    elif isinstance(kind, Format):
        arguments = (kind.value.format,)
    return f"{type(kind).__name__}({', '.join(literal(a) for a in arguments if a)})"


def block(head: str, body: Iterable[str]) -> Iterator[str]:
    """Yields a statement such as `if x`, with its body indented under it."""
    yield f"{head}:"
    lines = list(body)
    is_empty = all(line.startswith("#") for line in lines)
    yield from (f"    {line}" for line in lines + ["pass"] * is_empty)


def refuse_if(*conditions: str) -> Iterator[str]:
    """Yields a statement that raises `Irregular` if any of the conditions holds."""
    if conditions:
        yield from block(f"if {' or '.join(conditions)}", ["raise Irregular"])


def tuple_of(items: Iterable[str]) -> str:
    """Returns a tuple display, with the comma that a single item needs."""
    texts = list(items)
    return f"({', '.join(texts)}{',' * (len(texts) == 1)})"
