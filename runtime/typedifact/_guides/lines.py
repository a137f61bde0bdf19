"""Holds the classes by which a generated `lines.py` describes a guide.

Elements and components are counted from 1.
"""

from collections.abc import Sequence
from decimal import Decimal, localcontext
from functools import cache, cached_property, lru_cache
from importlib import import_module
from typing import Literal, NamedTuple

from .._messages.message import Message
from .._rules.message_header import agrees
from .._rules.releases import nearest
from .._syntax.errors import UsageError
from .._syntax.identifiers import MessageIdentifier
from .kinds import Kind, Number


class Codes:
    """Describes a literal: any of its codes is read, and the first is written.

    If it is `optional`, it may be absent on reading.
    """

    def __init__(
        self,
        element: int,
        component: int,
        *codes: str,
        release: str | None = None,
        optional: bool = False,
    ) -> None:
        self.at = (element, component)
        self.codes = codes
        self.release = release
        self.optional = optional


class Ignored:
    """Describes `{_}`: a position that may have any value or none, and is not written."""

    def __init__(self, element: int, component: int) -> None:
        self.at = (element, component)


class Hole:
    """Describes a field. It is `needed` if its Python type has no None."""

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
        self.at = (element, component)
        self.name = name
        self.kind = kind
        self.optional = optional
        self.needed = needed and not optional


class Total:
    """Describes a value that is computed on writing, and checked on reading."""

    kind = Number()
    optional = False
    needed = False

    def __init__(
        self, element: int, component: int, function: Literal["count", "sum"], path: str
    ) -> None:
        self.at = (element, component)
        self.function = function
        self.path = path
        self.name = f"{function}({path})"


Slot = Codes | Hole | Total | Ignored
LineShape = Literal["flat", "class", "list", "flag"]
"""Where a line's values go: into the enclosing class, a class of their own, or a list.

A flag has no values. It is a `bool` field that says whether its segment was sent.
"""


class SegmentLine:
    """Describes one segment of a guide, and the lines of the group that it opens.

    `label` is what findings call it, and `rows` names its field in the UN class of each
    release. `max_occurs` is None for an open end. Unless the line is flat, `field` holds
    its object, its list or its flag. It is `needed` if its class cannot be made without it.
    `bracketed` has the elements that stand in brackets, and so may be absent as a whole.
    """

    def __init__(
        self,
        label: str,
        *slots: Slot,
        rows: dict[str, str],
        min_occurs: int = 1,
        max_occurs: int | None = 1,
        shape: LineShape = "flat",
        field: str = "",
        needed: bool = False,
        children: Sequence["SegmentLine"] = (),
        bracketed: Sequence[int] = (),
    ) -> None:
        self.label = label
        self.slots = slots
        self.rows = rows
        self.min_occurs = min_occurs
        self.max_occurs = max_occurs
        self.shape = shape
        self.field = field
        self.needed = needed
        self.children = children
        self.bracketed = bracketed

    @cached_property
    def inner_fields(self) -> dict[str, object]:
        """The fields that it and its children fill, each with its value when nothing is sent."""
        fields: dict[str, object] = {
            slot.name: slot.kind.unset()
            for slot in self.slots
            if isinstance(slot, Hole)
        }
        for child in self.children:
            fields |= child.outer_fields
        return fields

    @property
    def outer_fields(self) -> dict[str, object]:
        """The same for the fields that it adds to the enclosing class."""
        if self.shape == "flat":
            return self.inner_fields
        if self.shape == "flag":
            return {self.field: False}
        return {self.field: None if self.max_occurs == 1 else []}

    @cached_property
    def times_written(self) -> int:
        """How often it is written if it is flat, and no field decides that."""
        has_total = any(isinstance(slot, Total) for slot in self._all_slots())
        return max(self.min_occurs, has_total)

    def _all_slots(self) -> list[Slot]:
        return [*self.slots, *(s for line in self.children for s in line._all_slots())]


class Table(NamedTuple):
    """Holds an identifier of a guide, and says where its UN class is."""

    identifier: str
    release: str
    target: str
    """The module and the class, as in `..d96a.orders:Orders`."""


class Guide:
    """Describes one message of a guide."""

    def __init__(
        self,
        package: str,
        *tables: Table,
        lines: Sequence[SegmentLine],
        is_open: bool = False,
    ) -> None:
        self.package = package
        self.tables = tables
        self.lines = lines
        self.is_open = is_open
        self._identifiers = {t: MessageIdentifier.parse(t.identifier) for t in tables}
        self.type = self._identifiers[tables[0]].type

    def class_of(self, table: Table) -> type[Message]:
        """Imports the UN class of a table."""
        return _imported(self.package, table.target)

    def table_for(self, identifier: str) -> Table | None:
        """Returns the table with a header's association code, or else one that accepts any."""
        return _table_for(self.tables, identifier)

    def nearest_table(self, identifier: str) -> Table:
        """Returns the table for a header, or else that of the nearest release."""
        if table := self.table_for(identifier):
            return table
        plain = [str(self._identifiers[t].without_association()) for t in self.tables]
        release = nearest(identifier, plain) or plain[0]
        own = {
            t.identifier: t for t, name in zip(self.tables, plain) if name == release
        }
        return own.get(nearest(identifier, own) or "", self.tables[0])

    def table_named(self, release: str | None) -> Table:
        """Returns a table by a release such as `D96A`, or by its identifier; None is the first."""
        if release is None:
            return self.tables[0]
        wanted = str(release).upper().replace(".", "")
        for table, own in self._identifiers.items():
            names = table.release, own.directory, own.release.upper()
            if release == table.identifier or wanted in names:
                return table
        known = ", ".join(dict.fromkeys(table.release for table in self.tables))
        raise UsageError(f"the guide has no release {release!r}; it has {known}")


@lru_cache(maxsize=256)
def _table_for(tables: tuple[Table, ...], identifier: str) -> Table | None:
    by_association = {
        MessageIdentifier.parse(table.identifier).association: table
        for table in reversed(tables)
        if agrees(identifier, table.identifier)
    }
    sent = MessageIdentifier.parse(identifier).association
    return by_association.get(sent) or by_association.get("")


@cache
def _imported(package: str, target: str) -> type[Message]:
    module, _, name = target.partition(":")
    cls: type[Message] = getattr(import_module(module, package), name)
    return cls


def items_at(start: object, path: str) -> list[object]:
    """Returns all that a dotted path leads to, through any lists, in objects or in dicts."""
    found = [start]
    for name in path.split("."):
        found = _flat(
            [i[name] if isinstance(i, dict) else getattr(i, name) for i in found]
        )
    return found


def _flat(values: list[object]) -> list[object]:
    found: list[object] = []
    for value in values:
        if isinstance(value, list):
            found += _flat(value)
        elif value is not None:
            found.append(value)
    return found


def total_of(start: object, function: str, path: str) -> Decimal:
    """Returns the count or the sum of what a dotted path leads to."""
    items = items_at(start, path)
    if function == "count":
        # False is a flag that is not set.
        return Decimal(len([item for item in items if item is not False]))
    numbers = (Decimal(item) for item in items if isinstance(item, Decimal | int))
    with localcontext(prec=200):  # the default would round a sum of long amounts
        return sum(numbers, Decimal(0))
