"""Compiles, for one line, the reading of a segment in which nothing is wrong.

Such a shortcut is made from the line's binding, and calls the same types of fields. It
reports nothing: at anything unusual it returns False, and `read_segment` judges that row.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from .._model.layout import Part
from .binding import BoundField, BoundLine, BoundRow
from .kinds import InvalidValue, text_of
from .patterns import Position
from .segment_values import in_standard_type

Shortcut = Callable[[Any, dict[str, Any]], bool]
"""Takes a row's segment or group and the fields to fill, and says whether it did."""


def shortcut_for(row: BoundRow) -> Shortcut | None:
    """Returns the shortcut for a row whose one line needs no more than its own values."""
    line, *variants = row.lines
    # A format code beside a date counts even if the line does not name it.
    reads_further = any(
        field.kind.spans or (field.beside and field.beside not in line.used)
        for field in line.bound_fields
    )
    repeats = line.layout.repeatable or (row.trigger and row.trigger.max > 1)
    if variants or reads_further or repeats or line.totals:
        return None
    return _Compiler(line).compiled()


class _Compiler:
    """Writes the source of one shortcut. No text of a guide enters it, but as a constant."""

    def __init__(self, line: BoundLine) -> None:
        self._line = line
        self._constants: dict[str, Any] = {
            "InvalidValue": InvalidValue,
            "in_standard_type": in_standard_type,
            "text_of": text_of,
        }

    def compiled(self) -> Shortcut:
        line = self._line
        trigger = line.row.trigger
        body = [f"segment = item.{trigger.attr}" if trigger else "segment = item"]
        unused = []
        for element, member in enumerate(line.layout.members, 1):
            if all(at[0] != element for at in line.used):
                unused.append(f"segment.{member.attr}")
                continue
            owner = "segment"
            if isinstance(member, Part):
                empty = SimpleNamespace(**{v.attr: None for v in member.values})
                owner = f"element_{element}"
                body.append(f"{owner} = segment.{member.attr} or {self._name(empty)}")
            for component, value in enumerate(member.values, 1):
                raw = f"{owner}.{value.attr}"
                if (element, component) not in line.used:
                    unused.append(raw)
                else:
                    raw = f"in_standard_type({raw})" if value.type_from else raw
                    body.append(f"{_variable((element, component))} = {raw}")
        faults = [] if line.row.is_open else [f"{raw} is not None" for raw in unused]
        for at in line.coded:
            is_listed = f"{_variable(at)} in {self._name(line.spellings(at))}"
            faults.append(f"not ({is_listed} or {self._is_left_out(at)})")
        for field in line.bound_fields:
            at = field.slot.at
            faults.append(f"({_variable(at)} is None and not {self._is_left_out(at)})")
        body.append(f"if {' or '.join(faults) or False}: return False")
        stores = [self._store(field) for field in line.bound_fields] or ["pass"]
        body += ["try:", *(f"    {store}" for store in stores)]
        body += ["except InvalidValue: return False", "return True"]
        exec("\n    ".join(["def shortcut(item, fields):", *body]), self._constants)
        shortcut: Shortcut = self._constants["shortcut"]
        return shortcut

    def _name(self, constant: object) -> str:
        name = f"constant_{len(self._constants)}"
        self._constants[name] = constant
        return name

    def _is_left_out(self, at: Position) -> str:
        """Returns the condition that a position is empty, and may be so."""
        if at in self._line.may_be_empty:
            return f"({_variable(at)} is None)"
        if at[0] in self._line.optional:
            return f"(segment.{self._line.layout.members[at[0] - 1].attr} is None)"
        return "False"

    def _store(self, field: BoundField) -> str:
        """Returns the statement that converts one field, and stores it."""
        raw = _variable(field.slot.at)
        code = self._name(field.implied_format)
        if field.beside:
            beside = _variable(field.beside)
            code = f"text_of({beside}) if {beside} else {code}"
        is_ready = f"{raw} is None"
        if field.taken_as_it_is:
            is_ready = (
                f"type({raw}) is {self._name(field.taken_as_it_is)} or {is_ready}"
            )
        read = f"{self._name(field.kind.read)}({raw}, {code})"
        return f"fields[{self._name(field.key)}] = {raw} if {is_ready} else {read}"


def _variable(at: Position) -> str:
    return f"value_{at[0]}_{at[1]}"
