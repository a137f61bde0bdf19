"""How a generated `lines.py` describes a guide. Positions count from 1."""

from collections.abc import Iterable, Sequence
from decimal import Decimal, localcontext
from functools import cache
from importlib import import_module
from typing import Literal, NamedTuple

from .._messages.message import Message
from .._rules.message_header import agrees
from .._rules.releases import nearest
from .._syntax.errors import UsageError
from .kinds import Kind, Number


class Codes:
    """A literal: any of these is read, and the first is written."""

    def __init__(
        self, element: int, component: int, *codes: str, release: str | None = None
    ) -> None:
        self.at, self.codes, self.release = (element, component), codes, release


class Hole:
    """A field. It is `needed` if its Python type has no None."""

    def __init__(
        self,
        element: int,
        component: int,
        name: str,
        kind: Kind,
        *,
        optional: bool = False,
        needed: bool = True,
    ) -> None:
        self.at, self.name, self.kind = (element, component), name, kind
        self.optional, self.needed = optional, needed and not optional


class Total:
    """A value that is computed on writing, and checked on reading."""

    def __init__(
        self, element: int, component: int, function: Literal["count", "sum"], path: str
    ) -> None:
        self.at, self.function, self.path = (element, component), function, path
        self.name = f"{function}({path})"
        self.kind, self.optional, self.needed = Number(), False, False


Slot = Codes | Hole | Total
Shape = Literal["flat", "class", "list", "flag"]
"""Where a line's values go: into the enclosing class, their own, a list, or nowhere."""


class Line:
    """One segment of a guide, and the lines of the group that it opens."""

    def __init__(
        self,
        label: str,
        *slots: Slot,
        rows: dict[str, str],
        least: int = 1,
        most: int | None = 1,
        shape: Shape = "flat",
        field: str = "",
        needed: bool = False,
        children: Sequence["Line"] = (),
    ) -> None:
        """`rows` has its field in the UN class of each release. `most` is None for an open end."""
        self.label, self.slots, self.rows = label, slots, rows
        self.least, self.most, self.children = least, most, children
        self.shape, self.field, self.needed = shape, field, needed


class Table(NamedTuple):
    """An identifier of a guide, and where its UN class is."""

    identifier: str
    release: str
    target: str


class Guide:
    """One message of a guide."""

    def __init__(
        self, package: str, *tables: Table, lines: Sequence[Line], is_open: bool = False
    ) -> None:
        self.package, self.tables, self.lines, self.is_open = (
            package,
            tables,
            lines,
            is_open,
        )
        self.type = tables[0].identifier.partition(":")[0]

    def class_of(self, table: Table) -> type[Message]:
        return _imported(self.package, table.target)

    def table_for(self, identifier: str) -> Table | None:
        """That with the same association code, or else one that accepts any."""
        code = identifier.split(":")[4:5]
        fitting = [t for t in self.tables if agrees(identifier, t.identifier)]
        exact = (t for t in fitting if t.identifier.split(":")[4:5] == code)
        return next(exact, None) or next(
            (t for t in fitting if t.identifier.count(":") < 4), None
        )

    def nearest_table(self, identifier: str) -> Table:
        if table := self.table_for(identifier):
            return table
        plain = [":".join(table.identifier.split(":")[:4]) for table in self.tables]
        return self.tables[plain.index(nearest(identifier, plain) or plain[0])]

    def table_named(self, release: str | None) -> Table:
        """By a release such as `D96A`, or by a whole identifier; None is the first."""
        wanted = str(release).upper().replace(".", "")
        for table in self.tables:
            version, number = table.identifier.upper().split(":")[1:3]
            if release in (None, table.identifier) or wanted in (
                table.release,
                version + number,
                number,
            ):
                return table
        known = ", ".join(dict.fromkeys(table.release for table in self.tables))
        raise UsageError(f"the guide has no release {release!r}; it has {known}")


@cache
def _imported(package: str, target: str) -> type[Message]:
    module, _, name = target.partition(":")
    cls: type[Message] = getattr(import_module(module, package), name)
    return cls


def items_at(start: object, path: str) -> list[object]:
    """What a dotted path leads to, through any lists, in objects or in what was found."""
    found = [start]
    for name in path.split("."):
        found = _flat(
            [
                item[name] if isinstance(item, dict) else getattr(item, name)
                for item in found
            ]
        )
    return found


def _flat(values: Iterable[object]) -> list[object]:
    found: list[object] = []
    for value in values:
        if isinstance(value, list):
            found += _flat(value)
        elif value is not None:
            found.append(value)
    return found


def total_of(start: object, function: str, path: str) -> Decimal:
    items = items_at(start, path)
    if function == "count":
        return Decimal(sum(item is not False for item in items))  # False: an unset flag
    with localcontext(prec=200):  # the default would round a sum of long amounts
        return sum(
            (Decimal(item) for item in items if isinstance(item, Decimal | int)),
            Decimal(0),
        )
