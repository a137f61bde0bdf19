"""Works out which values and repeats a guide's lines allow, in all of its tables at once."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from .._guides.binding import BoundLine, bound
from .._guides.kinds import Format, Integer, Number
from .._guides.lines import Guide, Hole, SegmentLine, Table, Total
from .._guides.span_kinds import Span
from .._model.layout import Value


class GuideLimits:
    """Holds the narrowest limits that any of some tables sets."""

    def __init__(self, guide: Guide, tables: tuple[Table, ...]) -> None:
        in_each: dict[SegmentLine, list[BoundLine]] = defaultdict(list)
        for table in tables:
            for own in bound(guide, table, guide.class_of(table)._layout).all_lines():
                in_each[own.line].append(own)
        self.patterns = {line: each[0] for line, each in in_each.items()}
        """Each line as it is in the first table."""
        self.repeats = {
            line: min(own.row.part.max for own in each)
            for line, each in in_each.items()
        }
        """How often the row of each line may occur."""
        self.values: dict[Hole, Value] = {}
        """The element of each field, with a format that its type and every table allow."""
        self.components: dict[Hole, int] = {}
        """How many components each field may fill."""
        digits = _digits_of_summands(own for each in in_each.values() for own in each)
        for line, each in in_each.items():
            for hole in line.slots:
                if isinstance(hole, Hole):
                    values = [own.value_at(hole.at) for own in each]
                    self.values[hole] = _narrowest(hole, values, digits.get(hole.name))
                    count = min(len(own.spans[hole.at]) for own in each)
                    self.components[hole] = (
                        hole.kind.room(count) if isinstance(hole.kind, Span) else 1
                    )


limits_of = cache(GuideLimits)


def _digits_of_summands(lines: Iterable[BoundLine]) -> dict[str, int]:
    """Returns how many digits each field that goes into a sum may have, by its name."""
    digits: dict[str, int] = {}
    for line in lines:
        for total in line.fields:
            if isinstance(total, Total) and total.function == "sum":
                # One summand may be all decimals, another have none, and adding carries.
                most = max(1, line.value_at(total.at).length // 2 - 1)
                name = total.path.rpartition(".")[2]
                digits[name] = min(most, digits.get(name, most))
    return digits


def _narrowest(hole: Hole, elements: list[Value], digits: int | None) -> Value:
    """Returns an element whose values suit a field and all these elements.

    `digits` limits a field that goes into a sum.
    """
    kind = hole.kind
    values = [*elements, kind.value] if isinstance(kind, Format) else elements
    is_number = isinstance(kind, Number | Integer) or (
        isinstance(kind, Format) and kind.value.is_decimal
    )
    kinds = {value.kind for value in values}
    fixed = next((value for value in values if value.fixed), None)
    if fixed:
        size = str(fixed.length)
    else:
        size = (
            f"..{min(digits or values[0].length, *(value.length for value in values))}"
        )
    if is_number and not fixed and kinds != {"n"}:
        letters = "an"  # so that a sign and a decimal mark count towards the length
    else:
        letters = "n" if is_number or "n" in kinds else "a" if "a" in kinds else "an"
    narrowest = Value(elements[0].id, "M", letters + size, "")
    if not fixed and (is_number or any(value.is_decimal for value in values)):
        narrowest.is_decimal = True
    return narrowest
