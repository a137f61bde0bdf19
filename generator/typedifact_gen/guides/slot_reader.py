"""Reads what stands at one position of a guide's line: a literal, a hole or a total."""

import re
from collections.abc import Container
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from typedifact.tooling import quote

from ..model.errors import suggestion
from .tokens import SourceLine
from .tree import (
    MOMENTS,
    NEEDS_FORMAT_2,
    SPANS,
    TYPES,
    AnySlot,
    HoleSlot,
    IgnoredSlot,
    LiteralSlot,
    TotalSlot,
)

NAME = "[a-z][A-Za-z0-9_]{0,79}"
CLASS = "[A-Z][A-Za-z0-9_]{0,79}"
_HOLE = re.compile(rf"\{{ *(?P<field>{NAME}) *+(\?)? *(?:: *(?P<type>\S.*))?\}}")
_IGNORED = re.compile(r"\{ *(?P<ignored>_) *\}")
_EXPRESSION = re.compile(r"\{ *= *(?P<expression>.*)\}")
_TOTAL = re.compile(rf"(count|sum) *\( *({NAME}(?:\.{NAME})*) *\)")
_BY_RELEASE = re.compile(r" *([A-Za-z][\w.]*) *:(.*)")
_MOMENT = re.compile(rf"({'|'.join(MOMENTS)}) ([0-9]{{1,3}})")
_SPAN = re.compile(rf"({'|'.join(SPANS)}) ([0-9]{{1,3}})")
_FORMAT = re.compile(r"(?:an|a|n)(?:\.\.)?[1-9][0-9]{0,4}")


class FileContext(NamedTuple):
    """Holds what the rest of its file decides about the meaning of a line."""

    version: int
    code_lists: Container[str]


class _SlotError(Exception):
    """Says why a slot cannot be read."""


@dataclass(frozen=True)
class SlotReader:
    """Reads one position of a line. `place` has the fields of the class `Slot`."""

    source: SourceLine
    file: FileContext
    place: dict[str, Any]

    def read(self, start: int, end: int) -> AnySlot | None:
        """Returns the slot in a span of the line; None if it is empty, or cannot be read."""
        source = self.source
        text = source.text[start:end]
        slot: AnySlot | None = None
        if text.startswith("{"):
            source.mark("brace", start, start + 1)
            source.mark("brace", end - 1, end)
        try:
            if hole := source.match(_HOLE, start, end):
                # If its type is wrong, it keeps this one, which causes no other mistake.
                slot = HoleSlot(hole["field"], bool(hole[2]), "decimal", **self.place)
                stated = (hole["type"] or "").strip()
                typed = self._typed(slot, stated)
                if typed.needs_format_2 and self.file.version < 2:
                    raise _SlotError(f"the type {quote(stated)} {NEEDS_FORMAT_2}")
                slot = typed
            elif match := source.match(_EXPRESSION, start, end):
                slot = self._expression(match["expression"].strip())
            elif source.match(_IGNORED, start, end):
                if self.file.version < 2:
                    raise _SlotError(f"{{_}} {NEEDS_FORMAT_2}")
                slot = IgnoredSlot(**self.place)
            elif text.startswith("{"):
                cause = "expected {name}, {name?} or {name: type}, where a name starts with a small letter"
                raise _SlotError(f"cannot read {quote(text[1:-1].strip())}; {cause}")
            elif text:
                source.mark("literal", start, end)
                slot = LiteralSlot({"": self._codes(text)}, **self.place)
        except _SlotError as error:
            source.report(start, str(error))
        return slot

    def _typed(self, hole: HoleSlot, stated: str) -> HoleSlot:
        """Gives a hole the type that stands after its colon."""
        words = " ".join(stated.split())
        if words in ("", *TYPES):
            return replace(hole, type=words)
        if moment := _MOMENT.fullmatch(words):
            return replace(hole, type=moment[1], format=moment[2])
        if span := _SPAN.fullmatch(words):
            if not int(span[2]):
                raise _SlotError(f"{quote(words)} allows no component")
            return replace(hole, type=span[1], max_components=int(span[2]))
        if _FORMAT.fullmatch(stated):
            return replace(hole, type="format", format=stated)
        if stated in self.file.code_lists:
            return replace(hole, type="codes", code_list=stated)
        if "|" in stated or not any(c.islower() or c == " " for c in stated):
            return replace(hole, type="codes", codes=self._codes(stated))
        is_like_a_list = re.fullmatch(CLASS, stated) and stated.lower() not in TYPES
        if is_like_a_list and self.file.version > 1:
            # Checking reports that there is no such list, and knows the nearest.
            return replace(hole, type="codes", code_list=stated)
        expected = "; expected str, decimal, int, a format, a date, text, lines, codes or a check digit"
        hint = suggestion(stated.lower(), TYPES) or expected
        raise _SlotError(f"there is no type {quote(stated)}{hint}")

    def _codes(self, text: str) -> tuple[str, ...]:
        """Splits a text at its bars, and undoes its release characters."""
        if self.file.version > 1 and re.search(r"[][]", re.sub(r"\?.", "", text)):
            cause = "has a bracket; release it with ? if it is part of a code"
            raise _SlotError(f"{quote(text.strip())} {cause}")
        pieces = re.findall(r"((?:\?.|[^|])*)\|", text + "|")
        codes = tuple(unreleased(piece.strip()) for piece in pieces)
        if not codes or not all(code and code.isprintable() for code in codes):
            raise _SlotError(f"{quote(text.strip())} has an empty or unprintable code")
        return tuple(dict.fromkeys(codes))

    def _expression(self, text: str) -> LiteralSlot | TotalSlot:
        """Reads what follows `{=`: a total, or a literal for each release."""
        if total := _TOTAL.fullmatch(text):
            function: Any = total[1]
            return TotalSlot(function, total[2], **self.place)
        codes: dict[str, tuple[str, ...]] = {}
        for item in text.split(","):
            match = _BY_RELEASE.fullmatch(item)
            if match is None:
                cause = "expected count(path), sum(path), or a literal for each release: D96A: EN, D01B: SRV"
                raise _SlotError(f"cannot read {quote(text)}; {cause}")
            release = match[1].upper().replace(".", "")
            if release in codes:
                raise _SlotError(f"{release} is given twice")
            codes[release] = self._codes(match[2]) if match[2].strip() else ()
        return LiteralSlot(codes, **self.place)


def unreleased(text: str) -> str:
    """Drops each release character, and keeps the character after it."""
    return re.sub(r"\?(.)", r"\1", text)
