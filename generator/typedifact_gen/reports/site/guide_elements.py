"""Builds the table of the elements that a line of a guide uses, in a partner's words."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from typedifact.tooling import counted

from ...guides.checked import PlacedMessage
from ...guides.tree import (
    SPANS,
    AnySlot,
    GuideLine,
    HoleSlot,
    IgnoredSlot,
    LiteralSlot,
    TotalSlot,
)
from ...model.nodes import CompositeUse

_DATE_FORMAT = "2379"
# The types about which a partner is told more than their `Kind` says.
_TYPES = {
    "gln": "A GLN: 13 digits, of which the last is the check digit",
    "gtin": "A GTIN, with its check digit",
    "sscc": "An SSCC: 18 digits, of which the last is the check digit",
    "iban": "An IBAN, with its check digits",
    "container": "A container number, with its check digit",
    "moment": "A date, with or without a time of day",
    "past date": "A date; a year of two digits is taken to be in the past",
}
_SPANS = {
    "lines": "a line in each",
    "text": "which are joined with nothing between them",
    "words": "split between words",
}


@dataclass(frozen=True)
class CodeRow:
    value: str
    name: str
    remark: str = ""
    """Its description, or the release that it is for."""


@dataclass(frozen=True)
class ElementRow:
    """Describes a simple element, a composite or a component."""

    position: str
    id: str
    name: str
    status: str
    format: str = ""
    is_composite: bool = False
    depth: int = 0
    meaning: str = ""
    """The name of its field, as words, unless the element's name says as much."""
    codes: Sequence[CodeRow] = ()
    notes: Sequence[str] = ()


def status_in_words(required: bool) -> str:
    return "Required" if required else "Optional"


class LineElements:
    """Describes the elements of one line. `total_in_words` says what a total adds up."""

    def __init__(
        self,
        tables: Sequence[PlacedMessage],
        line: GuideLine,
        total_in_words: Callable[[TotalSlot], str],
    ) -> None:
        self._tables = tables
        self._first = tables[0]
        self._line = line
        self._pattern = self._first.pattern(line)
        self._total_in_words = total_in_words

    def rows(self) -> Iterator[ElementRow]:
        """Yields a row for each position that is used, below that of its composite."""
        for n, member in enumerate(self._first.segment(self._line.tag).elements, 1):
            slots = [slot for slot in self._line.slots if slot.element == n]
            if not slots:
                continue
            required = member.required or (
                n not in self._pattern.optional and any(map(self._is_needed, slots))
            )
            if not isinstance(member, CompositeUse):
                yield self._row(slots[0], status_in_words(required), 0)
                continue
            name = self._first.release.name_of(member)
            status = status_in_words(required)
            yield ElementRow(str(n), member.id, name, status, is_composite=True)
            needed = "Required" if required else f"Required if {member.id} is sent"
            for slot in slots:
                is_mandatory = self._first.element(self._line, slot).required
                is_needed = is_mandatory or self._is_needed(slot)
                yield self._row(slot, needed if is_needed else "Optional", 1)

    def _is_needed(self, slot: AnySlot) -> bool:
        """Says whether the guide wants a value there whenever its element is sent."""
        is_ignored = isinstance(slot, IgnoredSlot)
        return not is_ignored and slot.at not in self._pattern.may_be_empty

    def _row(self, slot: AnySlot, status: str, depth: int) -> ElementRow:
        element = self._first.element(self._line, slot)
        position = f"{slot.element}.{slot.component}" if depth else str(slot.element)
        if isinstance(slot, HoleSlot) and (count := self._span(slot)) > 1:
            position += f"–{slot.element}.{slot.component + count - 1}"
        meaning = slot.name.replace("_", " ") if isinstance(slot, HoleSlot) else ""
        return ElementRow(
            position,
            element.id,
            element.name,
            status,
            self._format(slot),
            depth=depth,
            meaning=beyond(element.name, meaning.strip()),
            codes=list(self._codes(slot)),
            notes=list(self._notes(slot)),
        )

    def _span(self, hole: HoleSlot) -> int:
        return min(placed.span(self._line, hole) for placed in self._tables)

    def _format(self, slot: AnySlot) -> str:
        if isinstance(slot, HoleSlot) and slot.type == "format":
            return slot.format
        formats = {
            placed.release.name: element.format
            for placed in self._tables
            if (element := placed.element_at(self._line.tag, slot.at))
        }
        if len(set(formats.values())) == 1:
            return formats[self._first.release.name]
        return ", ".join(f"{own} in {release}" for release, own in formats.items())

    def _un_name(self, slot: AnySlot, code: str) -> str:
        """Returns the name of a code in the first release that has it."""
        names = (
            placed.code_name(placed.element_at(self._line.tag, slot.at), code)
            for placed in self._tables
        )
        return next(filter(None, names), "")

    def _codes(self, slot: AnySlot) -> Iterator[CodeRow]:
        """Yields the codes that are allowed. The UN's name stands in where the guide has none."""
        if isinstance(slot, LiteralSlot):
            for release, codes in slot.codes.items():
                remark = f"in {release}" if release else ""
                yield from (CodeRow(c, self._un_name(slot, c), remark) for c in codes)
        elif isinstance(slot, HoleSlot) and slot.code_list:
            for code in self._first.code_lists[slot.code_list].codes:
                name = code.name or self._un_name(slot, code.value)
                yield CodeRow(code.value, name, beyond(name, code.description))
        elif isinstance(slot, HoleSlot):
            yield from (CodeRow(c, self._un_name(slot, c)) for c in slot.codes)

    def _notes(self, slot: AnySlot) -> Iterator[str]:
        if isinstance(slot, IgnoredSlot):
            yield "Any value; it is not read"
        elif isinstance(slot, TotalSlot):
            yield self._total_in_words(slot)
        elif isinstance(slot, HoleSlot):
            yield from self._type_in_words(slot)
        elif slot.optional:
            for field in self._pattern.fields:
                if self._pattern.format_beside(field) == slot.at:
                    yield f"If it is left out, the format is {self._pattern.implied_format(field)}"

    def _type_in_words(self, hole: HoleSlot) -> Iterator[str]:
        element = self._first.element(self._line, hole)
        if own := self._first.code_lists.get(hole.code_list):
            if description := beyond(element.name, own.description):
                yield description
            if own.is_open:
                yield "The list is open: other codes may be sent too"
        elif hole.type in SPANS:
            count = self._span(hole)
            how = f", {_SPANS[hole.type]}" if count > 1 else ""
            yield f"Text, in up to {counted(count, 'component')}{how}"
        elif words := _TYPES.get(hole.type) or hole.kind().in_words:
            yield words
            if hole.format:
                yield f"Without a format code, it is in format {self._date_format(hole.format)}"
        elif not hole.codes and element.id in self._first.release.code_lists:
            yield f"A code from the UN's list {element.id}"

    def _date_format(self, code: str) -> str:
        """Returns a format's code with its pattern, as in `101 (YYMMDD)`."""
        formats = self._first.release.code_lists.get(_DATE_FORMAT)
        known = formats.codes if formats else ()
        return next((f"{code} ({c.name})" for c in known if c.value == code), code)


_SMALL_WORDS = {"a", "an", "and", "of", "or", "the", "segment", "details", "coded"}


def _words(text: str) -> set[str]:
    """Returns the words that carry a meaning, without the s of a plural."""
    words = set(re.findall(r"[^\W_]+", text.casefold())) - _SMALL_WORDS
    return {word.removesuffix("s") for word in words}


def beyond(heading: str, text: str) -> str:
    """Returns a text without those of its first sentences that only repeat the heading."""
    known = _words(heading)
    while text:
        sentence, _, rest = text.partition(". ")
        if not _words(sentence) <= known:
            break
        text = rest.lstrip()
    return text
