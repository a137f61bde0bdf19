"""Reads one line of a guide: an example segment with holes, a range, and a class."""

import re
from dataclasses import replace
from typing import NamedTuple

from typedifact.tooling import quote

from ..model.errors import GuideError, Mistakes
from ..model.nodes import Origin
from .slot_reader import CLASS, NAME, FileContext, SlotReader
from .tree import NEEDS_FORMAT_2, AnySlot, GuideLine, LiteralSlot, Slot

TERMINATORS = "'’‘ʼ′´"
_TAG = re.compile(rf" *([A-Z][A-Z0-9]{{2}}) *(?=[+{TERMINATORS}])")
# A position holds one thing in braces, or else text in which ? releases the next character.
# From format 2 on, brackets may stand around either.
_BRACES = r"\{(?P<braces>[^{}]*)\} *"
_POSITIONS = {
    1: re.compile(
        rf"(?P<separator>[+:]) *(?P<opens>)"
        rf"(?:{_BRACES}|(?P<text>(?:\?.|[^+:?{{}}{TERMINATORS}])*))(?P<closes>)"
    ),
    2: re.compile(
        rf"(?P<separator>[+:]) *(?P<opens>[\[ ]*)"
        rf"(?:{_BRACES}|(?P<text>(?:\?.|[^][+:?{{}}{TERMINATORS}])*))(?P<closes>[] ]*)"
    ),
}
_TAIL = re.compile(
    rf" *(?:([0-9]{{1,9}}) *(?:\.\.|…) *([0-9]{{1,9}})?)? *(?:({NAME}) *: *({CLASS}|bool))? *(?:#.*)?"
)


class _Tail(NamedTuple):
    """Holds what follows the segment on its line."""

    min_occurs: int
    max_occurs: int | None
    field: str
    class_name: str
    field_column: int


def read_line(
    raw: str, origin: Origin, file: FileContext, mistakes: Mistakes
) -> GuideLine:
    """Reads as much of a line as it can. The result has no children or description yet."""
    start = len(raw) - len(raw.lstrip()) + 1
    segment = _SegmentReader(raw, origin, file)
    try:
        end = segment.read()
        tail = _read_tail(raw, end + 1, origin)
    except GuideError as error:
        segment.errors.append(error)
        end = len(raw)
        # It may have a class, so its names must not clash with those around it.
        tail = _Tail(1, 1, f"line_{origin.line}", f"Line_{origin.line}", start)
    mistakes.add(*segment.errors)
    return GuideLine(
        origin=origin,
        column=start,
        text=raw[start - 1 : end] + "'",
        tag=raw[start - 1 : start + 2].upper(),
        slots=tuple(segment.slots),
        optional_elements=frozenset(segment.optional_elements),
        is_faulty=bool(segment.errors),
        **tail._asdict(),
    )


class _SegmentReader:
    """Reads the segment of one line into its slots, and collects the mistakes in them."""

    def __init__(self, raw: str, origin: Origin, file: FileContext) -> None:
        self._raw = raw
        self._origin = origin
        self._file = file
        self.slots: list[AnySlot] = []
        self.optional_elements: set[int] = set()
        self.errors: list[GuideError] = []

    def read(self) -> int:
        """Returns the index of the terminator, or raises if it cannot get that far."""
        raw = self._raw
        tag = _TAG.match(raw)
        if tag is None:
            cause = f"cannot read {quote(raw.strip())}; expected a segment such as NAD+BY+{{buyer}}'"
            raise GuideError(self._origin, len(raw) - len(raw.lstrip()) + 1, cause)
        if tag[1] == "UNH" and self._file.version < 2:
            self._report(
                tag.start(1), f"UNH is implied, and a line for it {NEEDS_FORMAT_2}"
            )
        at = tag.end()
        elements: list[list[re.Match[str]]] = []
        while match := _POSITIONS[self._file.version].match(raw, at):
            if match["separator"] == "+":
                elements.append([])
            elements[-1].append(match)
            at = match.end()
        is_whole = at < len(raw) and raw[at] in TERMINATORS
        for element, positions in enumerate(elements, 1):
            self._element(element, positions, is_whole)
        if not is_whole:
            raise GuideError(self._origin, at + 1, self._why_it_stops(at))
        return at

    def _report(self, index: int, cause: str) -> None:
        self.errors.append(GuideError(self._origin, index + 1, cause))

    def _why_it_stops(self, at: int) -> str:
        """Explains why the character at an index neither goes on with the segment nor ends it."""
        raw = self._raw
        if at == len(raw):
            return "the segment has no ' at its end"
        if re.match(r"\{[^}]*(?:\{|$)", raw[at:]):
            return "this { is not closed"
        is_after_bracket = raw[:at].rstrip().endswith(("[", "]"))
        if self._file.version < 2 and (
            raw[at] == "]" or (is_after_bracket and raw[at] == "{")
        ):
            return f"a composite in brackets {NEEDS_FORMAT_2}"
        if self._file.version > 1 and (raw[at] == "[" or is_after_bracket):
            return f"unexpected {raw[at]!r}; brackets enclose a whole literal or composite, and ? releases one in a code"
        return f"unexpected {raw[at]!r}; a position holds one hole or one literal, and ' ends the segment"

    def _element(
        self, element: int, positions: list[re.Match[str]], is_whole: bool
    ) -> None:
        """Reads the components of one element, and the brackets in and around it."""
        opens: list[int] = []
        closes: list[int] = []
        count = len(self.slots) + len(self.errors)
        for component, match in enumerate(positions, 1):
            own_opens = _indexes(match, "opens")
            own_closes = _indexes(match, "closes")
            slot = self._slot(match, element, component)
            if isinstance(slot, LiteralSlot) and own_opens and own_closes:
                slot = replace(slot, optional=True)
                del own_opens[-1], own_closes[0]
            self.slots += [slot] if slot else []
            opens += own_opens
            closes += own_closes
        if not (opens or closes) or not is_whole:
            return
        if fault := _bracket_fault(opens, closes, positions):
            self._report(*fault)
        elif count == len(self.slots) + len(self.errors):
            self._report(opens[0], "these brackets are empty")
        else:
            self.optional_elements.add(element)

    def _slot(
        self, match: re.Match[str], element: int, component: int
    ) -> AnySlot | None:
        """Returns what stands at one position; None if that is nothing, or cannot be read."""
        braces = match["braces"]
        column = match.start("text") + 1 if braces is None else match.start("braces")
        where = Slot(element=element, component=component, column=column)
        reader = SlotReader(where, self._origin, self._file)
        try:
            if braces is not None:
                return reader.in_braces(braces.strip())
            return reader.literal(match["text"]) if match["text"].strip() else None
        except GuideError as error:
            self.errors.append(error)
            return reader.hole_named_in(braces or "")


def _indexes(match: re.Match[str], group: str) -> list[int]:
    """Returns the index in the line of each bracket in a group."""
    return [n for n, c in enumerate(match[group], match.start(group)) if c != " "]


def _bracket_fault(
    opens: list[int], closes: list[int], positions: list[re.Match[str]]
) -> tuple[int, str] | None:
    """Returns the index and the cause of a mistake, unless one pair encloses the whole element."""
    if not closes:
        return opens[0], "this [ is not closed within its element"
    if not opens:
        return closes[0], "this ] has no [ within its element"
    inside = [n for n in opens if n >= positions[0].end()]
    inside += [n for n in closes if n < positions[-1].start()]
    if wrong := inside or [*opens[1:], *closes[:-1]]:
        return (
            min(wrong),
            "brackets enclose one literal or a whole composite; for an optional field, write {name?}",
        )
    return None


def _read_tail(raw: str, at: int, origin: Origin) -> _Tail:
    tail = _TAIL.match(raw, at)
    if tail is None or tail.end() < len(raw):
        end = tail.end() if tail else at
        cause = f"cannot read {quote(raw[end:])}; expected a range such as 0..1, then field: Class"
        raise GuideError(origin, end + 1, cause)
    min_occurs = int(tail[1] or 1)
    max_occurs = int(tail[2]) if tail[2] else None if tail[1] else 1
    if max_occurs is not None and max_occurs < max(min_occurs, 1):
        cause = f"the range {min_occurs}..{max_occurs} allows no occurrence"
        raise GuideError(origin, tail.start(1) + 1, cause)
    index = tail.start(3) if tail[3] else at + len(tail[0].partition("#")[0].rstrip())
    return _Tail(min_occurs, max_occurs, tail[3] or "", tail[4] or "", index + 1)
