"""Reads one line of a guide: an example segment with holes, a range, and a class."""

import re
from dataclasses import asdict
from functools import partial
from typing import NamedTuple

from typedifact.tooling import quote

from ..model.errors import GuideError, Mistakes, suggestion
from ..model.guides import (
    TYPES,
    AnySlot,
    GuideLine,
    HoleSlot,
    LiteralSlot,
    Slot,
    TotalSlot,
)
from ..model.nodes import Origin

TERMINATORS = "'’‘ʼ′´"
_NAME = "[a-z][A-Za-z0-9_]{0,79}"
_CLASS = "[A-Z][A-Za-z0-9_]{0,79}"
_TAG = re.compile(rf" *([A-Z][A-Z0-9]{{2}}) *(?=[+{TERMINATORS}])")
# A position holds one thing in braces, or else text in which ? releases the next character.
_POSITION = re.compile(
    rf"([+:]) *(?:\{{([^{{}}]*)\}} *|((?:\?.|[^+:?{{}}{TERMINATORS}])*))"
)
_HOLE = re.compile(rf"({_NAME}) *(\?)? *(?:: *(\S.*))?")
_COMPUTED = re.compile(rf"(count|sum) *\( *({_NAME}(?:\.{_NAME})*) *\)")
_BY_RELEASE = re.compile(r" *([A-Za-z][\w.]*) *:(.*)")
_MOMENT = re.compile(r"(date|datetime|time) +([0-9]{1,3})")
_FORMAT = re.compile(r"(?:an|a|n)(?:\.\.)?[1-9][0-9]{0,4}")
_TAIL = re.compile(
    rf" *(?:([0-9]{{1,9}}) *(?:\.\.|…) *([0-9]{{1,9}})?)? *(?:({_NAME}) *: *({_CLASS}|bool))? *(?:#.*)?"
)


class _Tail(NamedTuple):
    """Holds what follows the segment on its line."""

    min_occurs: int
    max_occurs: int | None
    field: str
    class_name: str
    field_column: int


def read_line(raw: str, origin: Origin, mistakes: Mistakes) -> GuideLine:
    """Reads as much of a line as it can. The result has no children or description yet."""
    start = len(raw) - len(raw.lstrip()) + 1
    slots: list[AnySlot] = []
    errors: list[GuideError] = []
    try:
        end = _read_segment(raw, origin, slots, errors)
        tail = _read_tail(raw, end + 1, origin)
    except GuideError as error:
        errors.append(error)
        end = len(raw)
        # It may have a class, so its names must not clash with those around it.
        tail = _Tail(1, 1, f"line_{origin.line}", f"Line_{origin.line}", start)
    mistakes.add(*errors)
    return GuideLine(
        origin=origin,
        column=start,
        text=raw[start - 1 : end] + "'",
        tag=raw[start - 1 : start + 2].upper(),
        slots=tuple(slots),
        is_faulty=bool(errors),
        **tail._asdict(),
    )


def _read_segment(
    raw: str,
    origin: Origin,
    slots: list[AnySlot],
    errors: list[GuideError],
) -> int:
    """Adds each slot, or its error, to the lists. Returns the index of the terminator."""
    tag = _TAG.match(raw)
    if tag is None:
        cause = f"cannot read {quote(raw.strip())}; expected a segment such as NAD+BY+{{buyer}}'"
        raise GuideError(origin, len(raw) - len(raw.lstrip()) + 1, cause)
    at = tag.end()
    element = 0
    component = 0
    while match := _POSITION.match(raw, at):
        element += match[1] == "+"
        component = 1 if match[1] == "+" else component + 1
        column = match.start(3) + 1 if match[2] is None else match.start(2)
        where = Slot(element=element, component=component, column=column)
        try:
            if match[2] is not None:
                slots.append(_in_braces(match[2].strip(), where, origin))
            elif match[3].strip():
                slots.append(
                    LiteralSlot({"": _codes(match[3], where, origin)}, **asdict(where))
                )
        except GuideError as error:
            errors.append(error)
        at = match.end()
    if at < len(raw) and raw[at] in TERMINATORS:
        return at
    cause = "the segment has no ' at its end"
    if re.match(r"\{[^}]*(?:\{|$)", raw[at:]):
        cause = "this { is not closed"
    elif at < len(raw):
        cause = f"unexpected {raw[at]!r}; a position holds one hole or one literal, and ' ends the segment"
    raise GuideError(origin, at + 1, cause)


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


def _codes(text: str, where: Slot, origin: Origin) -> tuple[str, ...]:
    """Splits a text at its bars, and undoes its release characters."""
    pieces = re.findall(r"((?:\?.|[^|])*)\|", text + "|")
    codes = tuple(re.sub(r"\?(.)", r"\1", piece.strip()) for piece in pieces)
    if not codes or not all(code and code.isprintable() for code in codes):
        raise GuideError(
            origin,
            where.column,
            f"{quote(text.strip())} has an empty or unprintable code",
        )
    return tuple(dict.fromkeys(codes))


def _in_braces(text: str, where: Slot, origin: Origin) -> AnySlot:
    """Reads what stands in braces: a hole, a total, or a literal for each release."""
    if text.startswith("="):
        return _after_equals(text[1:].strip(), where, origin)
    hole = _HOLE.fullmatch(text)
    if hole is None:
        cause = "expected {name}, {name?} or {name: type}, where a name starts with a small letter"
        raise GuideError(origin, where.column, f"cannot read {quote(text)}; {cause}")
    make = partial(HoleSlot, hole[1], bool(hole[2]), **asdict(where))
    stated = hole[3] or ""
    if stated in ("", *TYPES):
        return make(type=stated)
    if moment := _MOMENT.fullmatch(stated):
        return make(type=moment[1], format=moment[2])
    if _FORMAT.fullmatch(stated):
        return make(type="format", format=stated)
    if "|" in stated or (not any(c.islower() for c in stated) and " " not in stated):
        return make(type="codes", codes=_codes(stated, where, origin))
    hint = (
        suggestion(stated.lower(), TYPES)
        or "; expected str, decimal, int, a format, a date, codes or a check digit"
    )
    raise GuideError(origin, where.column, f"there is no type {quote(stated)}{hint}")


def _after_equals(text: str, where: Slot, origin: Origin) -> LiteralSlot | TotalSlot:
    if computed := _COMPUTED.fullmatch(text):
        return TotalSlot(
            "sum" if computed[1] == "sum" else "count", computed[2], **asdict(where)
        )
    codes: dict[str, tuple[str, ...]] = {}
    for item in text.split(","):
        match = _BY_RELEASE.fullmatch(item)
        if match is None:
            cause = "expected count(path), sum(path), or a literal for each release: D96A: EN, D01B: SRV"
            raise GuideError(
                origin, where.column, f"cannot read {quote(text)}; {cause}"
            )
        release = match[1].upper().replace(".", "")
        if release in codes:
            raise GuideError(origin, where.column, f"{release} is given twice")
        codes[release] = _codes(match[2], where, origin) if match[2].strip() else ()
    return LiteralSlot(codes, **asdict(where))
