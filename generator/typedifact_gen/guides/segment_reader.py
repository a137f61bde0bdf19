"""Reads one line of a message: an example segment with holes, a range, and a class."""

import re
from dataclasses import replace

from typedifact.tooling import quote

from .slot_reader import CLASS, NAME, FileContext, SlotReader
from .tokens import SourceLine
from .tree import NEEDS_FORMAT_2, AnySlot, GuideLine, LiteralSlot

TERMINATORS = "'’‘ʼ′´"
_TAG = re.compile(rf" *(?P<tag>[A-Z][A-Z0-9]{{2}}) *(?=[+{TERMINATORS}])")
_WRONG_TAG = re.compile(r" *+\w{0,5} *(?=\+)")
# A position holds one thing in braces, or else text in which ? releases the next character.
# From format 2 on, brackets may stand around either.
_BRACES = re.compile(r"\{(?P<braces>[^{}]*)\} *")
_POSITION_OF_FORMAT_1 = re.compile(
    rf"(?P<separator>[+:]) *(?P<opens>)"
    rf"(?:{_BRACES.pattern}|(?P<text>(?:\?.|[^+:?{{}}{TERMINATORS}])*))(?P<closes>)"
)
_POSITION = re.compile(
    rf"(?P<separator>[+:]) *(?P<opens>[\[ ]*)"
    rf"(?:{_BRACES.pattern}|(?P<text>(?:\?.|[^][+:?{{}}{TERMINATORS}])*))(?P<closes>[] ]*)"
)
_REST_OF_ELEMENT = re.compile(rf"(?:\{{[^{{}}]*\}}|\?[?+]|[^+#{TERMINATORS}])*")
_TERMINATOR = re.compile(rf"(?P<terminator>[{TERMINATORS}])")
_TAIL = re.compile(
    r" *(?P<range>([0-9]{1,9}) *(?:\.\.|…) *([0-9]{1,9})?)? *"
    rf"(?:(?P<field>{NAME}) *: *(?P<class>{CLASS}|bool))? *(?P<comment>#.*)?"
)


def read_lines(lines: list[SourceLine], file: FileContext) -> tuple[GuideLine, ...]:
    return tuple(_SegmentReader(line, file).read() for line in lines)


class _SegmentReader:
    """Reads as much of one line as it can, and reports the mistakes in it."""

    def __init__(self, source: SourceLine, file: FileContext) -> None:
        self._source = source
        self._file = file
        self._slots: list[AnySlot] = []
        self._optional_elements: set[int] = set()
        self._faulty_elements: set[int] = set()

    def read(self) -> GuideLine:
        """Returns the line, with the lines under it."""
        source = self._source
        start = source.indent
        if tag := source.match(_TAG):
            if tag["tag"] == "UNH" and self._file.version < 2:
                cause = f"UNH is implied, and a line for it {NEEDS_FORMAT_2}"
                source.report(start, cause)
            at = self._elements(tag.end())
            if at == len(source.text):
                source.report(at, "the segment has no ' at its end")
        else:
            cause = f"cannot read {quote(source.text.strip())}; expected a segment such as NAD+BY+{{buyer}}'"
            source.report(start, cause)
            wrong_tag = _WRONG_TAG.match(source.text)
            at = wrong_tag.end() if wrong_tag else len(source.text)
        # A line that cannot be read to its end may have a class, so its names must not
        # clash with those around it.
        line = GuideLine(
            tag=source.text[start : start + 3].upper(),
            slots=tuple(self._slots),
            optional_elements=frozenset(self._optional_elements),
            faulty_elements=frozenset(self._faulty_elements),
            field=f"line_{source.origin.line}",
            class_name=f"Line_{source.origin.line}",
            description=source.description,
            children=read_lines(source.children, self._file),
            origin=source.origin,
            text=source.text[start:] + "'",
            column=start + 1,
            field_column=start + 1,
        )
        if source.match(_TERMINATOR, at):
            line = self._with_tail(line, at + 1)
        else:
            self._read_on(line, at)
        return replace(line, is_faulty=source.faults > 0)

    def _read_on(self, line: GuideLine, at: int) -> None:
        """Reports the further mistakes of a line, after one that stopped the reading.

        What is read here does not go into the tree, because its positions are not sure.
        """
        text = self._source.text
        while rest := _REST_OF_ELEMENT.match(text, at):
            for braces in _BRACES.finditer(text, *rest.span()):
                if text[braces.start() - 1] in ":[":
                    self._slot(braces, 0, 0)
            at = rest.end()
            if not text.startswith("+", at):
                break
            at = self._elements(at)
        if self._source.match(_TERMINATOR, at):
            self._with_tail(line, at + 1)

    def _elements(self, at: int) -> int:
        """Reads the elements from an index on, and returns the index at which they stop."""
        text = self._source.text
        position = _POSITION if self._file.version > 1 else _POSITION_OF_FORMAT_1
        elements: list[list[re.Match[str]]] = []
        while match := position.match(text, at):
            if match["separator"] == "+":
                elements.append([])
            elements[-1].append(match)
            at = match.end()
        is_ended = _TERMINATOR.match(text, at) is not None
        for element, positions in enumerate(elements, 1):
            is_whole = is_ended or element < len(elements)
            earlier = self._source.faults
            self._element(element, positions, is_whole)
            if self._source.faults > earlier or not is_whole:
                self._faulty_elements.add(element)
        if not is_ended and at < len(text):
            self._source.report(at, self._why_it_stops(at))
        return at

    def _why_it_stops(self, at: int) -> str:
        """Explains why the character at an index neither goes on with the segment nor ends it."""
        text = self._source.text
        if re.match(r"\{[^}]*(?:\{|$)", text[at:]):
            return "this { is not closed"
        is_after_bracket = text[:at].rstrip().endswith(("[", "]"))
        if self._file.version < 2 and (
            text[at] == "]" or (is_after_bracket and text[at] == "{")
        ):
            return f"a composite in brackets {NEEDS_FORMAT_2}"
        if self._file.version > 1 and (text[at] == "[" or is_after_bracket):
            return f"unexpected {text[at]!r}; brackets enclose a whole literal or composite, and ? releases one in a code"
        return f"unexpected {text[at]!r}; a position holds one hole or one literal, and ' ends the segment"

    def _element(
        self, element: int, positions: list[re.Match[str]], is_whole: bool
    ) -> None:
        """Reads the components of one element, and the brackets in and around it."""
        opens: list[int] = []
        closes: list[int] = []
        for component, match in enumerate(positions, 1):
            own_opens = _indexes(match, "opens")
            own_closes = _indexes(match, "closes")
            slot = self._slot(match, element, component)
            if isinstance(slot, LiteralSlot) and own_opens and own_closes:
                slot = replace(slot, optional=True)
                del own_opens[-1], own_closes[0]
            if slot:
                self._slots.append(slot)
            opens += own_opens
            closes += own_closes
        if (opens or closes) and is_whole:
            if fault := _bracket_fault(opens, closes, positions):
                self._source.report(*fault)
            else:
                self._optional_elements.add(element)

    def _slot(
        self, match: re.Match[str], element: int, component: int
    ) -> AnySlot | None:
        """Returns what stands at one position; None if that is nothing, or cannot be read."""
        if match["braces"] is not None:
            start, end = match.start("braces") - 1, match.end("braces") + 1
        else:
            start, end = match.span("text")
        place = {"element": element, "component": component, "column": start + 1}
        return SlotReader(self._source, self._file, place).read(start, end)

    def _with_tail(self, line: GuideLine, at: int) -> GuideLine:
        """Gives a line the range and the class that follow its segment, if they can be read."""
        source = self._source
        tail = source.match(_TAIL, at)
        assert tail  # all its parts are optional
        min_occurs = int(tail[2] or 1)
        max_occurs = int(tail[3]) if tail[3] else None if tail["range"] else 1
        is_empty = max_occurs is not None and max_occurs < max(min_occurs, 1)
        rest = source.text[tail.end() :]
        if is_empty:
            cause = f"the range {min_occurs}..{max_occurs} allows no occurrence"
            source.report(tail.start("range"), cause)
        if rest:
            cause = f"cannot read {quote(rest)}; expected a range such as 0..1, then field: Class"
            source.report(tail.end(), cause)
        if is_empty or rest:
            return line
        end = at + len(tail[0].partition("#")[0].rstrip())
        return replace(
            line,
            min_occurs=min_occurs,
            max_occurs=max_occurs,
            field=tail["field"] or "",
            class_name=tail["class"] or "",
            text=source.text[source.indent : at - 1] + "'",
            field_column=(tail.start("field") if tail["field"] else end) + 1,
        )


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
        cause = "brackets enclose one literal or a whole composite; for an optional field, write {name?}"
        return min(wrong), cause
    if all(match["text"] == "" for match in positions):
        return opens[0], "these brackets are empty"
    return None
