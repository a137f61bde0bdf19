"""Turns the rows of one segment table into the literals and holes of a guide's line."""

import re
from collections.abc import Iterator
from dataclasses import replace

from typedifact.tooling import DATE_FORMATS, NUMERALS, Dialect, check_value
from typedifact.tooling.guides import IMPLIED_IN_UNH, Position

from ..authoring.qualifiers import COUNTS, MODIFIERS, qualifier_positions
from ..guides.check_values import is_within
from ..guides.checked import MessageTable, value_of
from ..guides.tree import UNPRINTED, AnySlot, GuideCodeList, HoleSlot, LiteralSlot
from ..model.nodes import Code, CompositeUse, Element
from .examples import values_of
from .model import ElementRow, SegmentTable

# These lists are long and kept elsewhere, so a few of their codes are often just samples.
# With each stands how many codes may be a sample.
_OUTSIDE_LISTS = {
    # Countries, currencies, units, terms of delivery and languages
    **dict.fromkeys(["3207", "3239", "6345", "6411", "4053", "3453"], 4),
    # Places, nationalities and container types
    **dict.fromkeys(["3225", "8453", "8155"], 50),
}
_COUNTRIES = ("3207", "3239")
"""Documents print their own country as a sample even in a column of codes."""
_DAYS = frozenset({"2", "3", "4", "101", "102"})
_DATE = "2380"


class LineSlots:
    """Holds the slots of one line, and notes each doubt and repair on its table.

    A hole with codes has them in `code_lists` too, under its position, with their names.
    """

    def __init__(
        self, table: SegmentTable, message: MessageTable, has_siblings: bool
    ) -> None:
        self._table = table
        self._message = message
        self._has_siblings = has_siblings
        self._qualifiers = qualifier_positions(message, table.tag)
        self._shown = [values_of(example) for example in table.examples]
        self._rows = {row.at: row for row in table.rows if row.at}
        self.slots: dict[Position, AnySlot] = {}
        self.optional_elements: set[int] = set()
        self.code_lists: dict[Position, GuideCodeList] = {}
        self._note_misprints()
        for n, member in enumerate(message.segment(table.tag).elements, 1):
            if table.tag != "UNH" or n not in IMPLIED_IN_UNH:
                self._add_element(n, member)

    def _note_misprints(self) -> None:
        tag = self._table.tag
        members = self._message.segment(tag).elements
        for row in (row for row in self._table.rows if row.status != "unused"):
            if row.at is None:
                where = f"{tag} in {self._message.release.name}"
                self._table.review(
                    f"the row {row.id} has no place in {where}, and is left out",
                    row.page,
                )
            elif (
                own := (
                    self._message.element_at(tag, row.at)
                    if row.at[1]
                    else members[row.at[0] - 1]
                )
            ) and own.id != row.id:
                self._table.review(
                    f"the id {row.id} was taken as a misprint of {own.id}", row.page
                )

    def _used_rows(
        self, n: int, member: Element | CompositeUse
    ) -> dict[int, ElementRow]:
        """Returns the rows of an element's components, with those that the UN insists on."""
        components = self._message.components(self._table.tag, n)
        whole = self._rows.get((n, 0))
        rows = {
            at[1]: row
            for at, row in self._rows.items()
            if at[0] == n and at[1] and row.status != "unused"
        }
        if whole and whole.status == "unused":
            rows = {}
        needed = [c for c, component in enumerate(components, 1) if component.required]
        if not rows:
            needed = (needed or [1]) if member.required else []
        for c in needed:
            if c not in rows:
                id = components[c - 1].id
                self._table.review(
                    f"the document does not use {id}, but the UN makes it mandatory"
                )
                rows[c] = ElementRow(id, self._table.page, (n, c), "optional")
        return dict(sorted(rows.items()))

    def _add_element(self, n: int, member: Element | CompositeUse) -> None:
        rows = self._used_rows(n, member)
        components = self._message.components(self._table.tag, n)
        is_composite = isinstance(member, CompositeUse)
        required = {
            c
            for c, row in rows.items()
            if row.status == "required"
            or (components[c - 1].required and (is_composite or member.required))
        }
        may_be_absent = (
            is_composite
            and not member.required
            and not self._is_required(n, rows, required)
        )
        slots = {
            c: self._slot(row, (n, c), c not in required) for c, row in rows.items()
        }
        if may_be_absent and not any(isinstance(s, HoleSlot) for s in slots.values()):
            # Literals alone would always be written, so one must say whether it is there.
            for c in list(slots)[:1]:
                slots[c] = self._coded_hole(rows[c], (n, c), c not in required, False)
        slots = self._with_date(n, self._with_spans(n, slots), rows)
        self.slots |= {(n, c): slot for c, slot in slots.items()}
        if may_be_absent:
            self._make_optional(
                n, [s for s in slots.values() if isinstance(s, HoleSlot)]
            )

    def _make_optional(self, n: int, holes: list[HoleSlot]) -> None:
        """Lets a composite be absent as a whole."""
        if len(holes) == 1:
            self.slots[holes[0].at] = replace(holes[0], optional=True)
        elif not all(hole.optional for hole in holes):
            self.optional_elements.add(n)

    def _is_required(
        self, n: int, rows: dict[int, ElementRow], required: set[int]
    ) -> bool:
        """Says whether the partner requires a composite that the UN does not."""
        components = self._message.components(self._table.tag, n)
        if (whole := self._rows.get((n, 0))) and whole.status:
            # If it needs none of its components, it cannot be needed itself.
            is_empty = required and all(
                row.status == "optional" for row in rows.values()
            )
            return whole.status == "required" and not is_empty
        # A component's M holds only if its composite is there, unless the M is the partner's own.
        is_own = any(not components[c - 1].required for c in required)
        is_shown = [any(at[0] == n for at in values) for values in self._shown]
        stated = any(rows[c].status == "required" for c in required)
        return stated and all(is_shown) and (is_own or bool(is_shown))

    def _element(self, at: Position) -> Element:
        return self._message.components(self._table.tag, at[0])[at[1] - 1]

    def _codes(self, row: ElementRow, at: Position) -> dict[str, str]:
        """Returns a row's codes. Where it lists none properly, the examples fill in."""
        value = value_of(self._element(at))
        codes = dict(row.codes)
        shown = [values[at] for values in self._shown if at in values]
        if not codes and shown and at in self._qualifiers[:1] and self._has_siblings:
            self._table.review(
                f"no codes were found for {row.id}, so the example's was taken",
                row.page,
            )
            codes = dict.fromkeys(shown, "")
        elif not codes and at in self._qualifiers[:1] and row.status == "required":
            self._table.review(
                f"no codes were found for {row.id}, so any is accepted", row.page
            )
        elif codes and row.code_source == "text":
            codes |= {code: "" for code in shown if code not in codes}
        for code in [
            c for c in codes if check_value(value, c, Dialect()) or re.search("[{}]", c)
        ]:
            self._table.review(
                f"the code {code} does not fit {row.id}, which is {value.format}",
                row.page,
            )
            del codes[code]
        return codes

    def _slot(self, row: ElementRow, at: Position, optional: bool) -> AnySlot:
        row.codes = self._codes(row, at)
        element = self._element(at)
        if not row.codes:
            return self._plain_hole(row, at, optional)
        is_open = self._may_be_a_sample(row, at)
        if is_open:
            self._table.review(
                f"the codes of {row.id} may be only a sample, so their list is open",
                row.page,
            )
        # An optional literal is always written, so it suits only what says nothing by itself.
        elif len(row.codes) == 1 and (not optional or element.id in MODIFIERS):
            return LiteralSlot(
                {"": tuple(row.codes)}, optional, element=at[0], component=at[1]
            )
        return self._coded_hole(row, at, optional, is_open)

    def _may_be_a_sample(self, row: ElementRow, at: Position) -> bool:
        id = self._element(at).id
        if id == "2379" or (at in self._qualifiers and self._has_siblings):
            return False
        if row.is_sample or (row.code_source == "column" and id not in _COUNTRIES):
            return row.is_sample
        is_vague = (
            row.code_source == "text"
            and at not in self._qualifiers
            and id not in MODIFIERS
        )
        return is_vague or len(row.codes) <= _OUTSIDE_LISTS.get(id, 0)

    def _coded_hole(
        self, row: ElementRow, at: Position, optional: bool, is_open: bool
    ) -> HoleSlot:
        element = self._element(at)
        codes = tuple(
            Code(code, name or self._message.code_name(element, code), origin=UNPRINTED)
            for code, name in row.codes.items()
        )
        self.code_lists[at] = GuideCodeList("", codes, is_open, origin=UNPRINTED)
        closed = () if is_open else tuple(row.codes)
        return HoleSlot(
            "",
            optional,
            "codes" if closed else "",
            codes=closed,
            element=at[0],
            component=at[1],
        )

    def _plain_hole(self, row: ElementRow, at: Position, optional: bool) -> HoleSlot:
        element = self._element(at)
        hole = HoleSlot("", optional, element=at[0], component=at[1])
        shown = [values[at] for values in self._shown if at in values]
        format = self._format(row, element, shown)
        is_counter = element.id in COUNTS or (
            element.id == "6066" and self._is_line_count()
        )
        if (
            is_counter
            and format.startswith("n..")
            and all(re.fullmatch("0|[1-9][0-9]*", text) for text in shown)
        ):
            return replace(hole, type="int")
        if format != element.format:
            return replace(hole, type="format", format=format)
        is_number = shown and all(
            re.fullmatch("-?[0-9]+([.,][0-9]+)?", text) for text in shown
        )
        is_numeral = element.id in NUMERALS and format.startswith("an")
        return replace(hole, type="decimal") if is_numeral and is_number else hole

    def _format(self, row: ElementRow, element: Element, shown: list[str]) -> str:
        """Returns a row's format, or the UN's if that of the row cannot be right."""
        format = row.format or element.format
        here = f"the document gives {row.id} as {format}"
        if not is_within(format, element.format, by_kind=False):
            why = f"{here}, but {element.format} is the most that the UN allows"
        elif not is_within(format, element.format, by_kind=True):
            return element.format
        elif (
            row.has_un_format
            and format != element.format
            and not _all_fit(shown, replace(element, format=format))
        ):
            why = f"{here}, which its own example does not fit, so the UN's {element.format} was taken"
        else:
            return format
        self._table.review(why, row.page)
        return element.format

    def _is_line_count(self) -> bool:
        return (1, 1) in self._rows and list(self._rows[1, 1].codes) == ["2"]

    def _with_spans(self, n: int, slots: dict[int, AnySlot]) -> dict[int, AnySlot]:
        """Makes one `lines` field of the neighbouring repeats of a component."""
        result: dict[int, AnySlot] = {}
        for c, slot in slots.items():
            first = result.get(max(result, default=0))
            if isinstance(first, HoleSlot) and self._continues(first, slot):
                count = (first.max_components or 1) + 1
                result[first.component] = replace(
                    first, type="lines", format="", max_components=count
                )
            else:
                result[c] = slot
        return result

    def _continues(self, first: HoleSlot, slot: AnySlot) -> bool:
        is_next = slot.component == first.component + (first.max_components or 1)
        is_plain = isinstance(slot, HoleSlot) and self.code_lists.keys().isdisjoint(
            [first.at, slot.at]
        )
        return (
            is_next
            and is_plain
            and self._element(slot.at).id == self._element(first.at).id
        )

    def _with_date(
        self, n: int, slots: dict[int, AnySlot], rows: dict[int, ElementRow]
    ) -> dict[int, AnySlot]:
        """Gives a date the type that its format codes stand for."""
        for hole in [
            s
            for s in slots.values()
            if isinstance(s, HoleSlot) and self._element(s.at).id == _DATE
        ]:
            pattern = self._message.segment_pattern(
                self._table.tag, [replace(hole, type="date", format="")]
            )
            beside = pattern.format_beside(pattern.fields[0])
            if not beside or beside[1] not in rows:
                continue
            codes = tuple(rows[beside[1]].codes)
            type = _date_type(
                codes or [values[beside] for values in self._shown if beside in values]
            )
            if not type:
                continue
            slots[hole.component] = replace(
                hole,
                type=type if codes else "moment" if type != "time" else type,
                format="",
            )
            self.code_lists.pop(hole.at, None)
            if codes and _can_be_told_apart(codes):
                optional = rows[beside[1]].status != "required"
                slots[beside[1]] = LiteralSlot(
                    {"": codes}, optional, element=n, component=beside[1]
                )
                self.code_lists.pop(beside, None)
        return slots


def _all_fit(texts: list[str], element: Element) -> bool:
    return not any(check_value(value_of(element), text, Dialect()) for text in texts)


def _date_type(codes: "list[str] | tuple[str, ...]") -> str:
    """Returns the type that holds a value in each of some formats; empty if there is none."""
    kinds = set(_date_kinds(codes))
    if kinds == {"date", "datetime"}:
        return "moment"
    return kinds.pop() if len(kinds) == 1 else ""


def _date_kinds(codes: "list[str] | tuple[str, ...]") -> Iterator[str]:
    for code in codes:
        letters = set(DATE_FORMATS.get(code, "x"))
        if (
            letters & set("xX")
            or not letters & set("YyH")
            or (letters & set("zZ") and "H" not in letters)
        ):
            yield ""
        elif DATE_FORMATS[code].startswith("H"):
            yield "time"
        elif letters & set("Yy"):
            yield "datetime" if "H" in letters else "date"
        else:
            yield ""


def _can_be_told_apart(codes: tuple[str, ...]) -> bool:
    """Says whether a value shows its format. A month and its first day look the same."""
    dates = [code for code in codes if "H" not in DATE_FORMATS[code]]
    return (len(dates) <= 1 and (len(codes) == 1 or set(dates) <= _DAYS)) or set(
        dates
    ) <= _DAYS
