"""Reads what stands at one position of a guide's line: a literal, a hole or a total."""

import re
from collections.abc import Container
from dataclasses import asdict, dataclass, replace
from typing import NamedTuple

from typedifact.tooling import quote

from ..model.errors import GuideError, suggestion
from ..model.nodes import Origin
from .tree import (
    MOMENTS,
    NEEDS_FORMAT_2,
    SPANS,
    TYPES,
    AnySlot,
    HoleSlot,
    IgnoredSlot,
    LiteralSlot,
    Slot,
    TotalSlot,
)

NAME = "[a-z][A-Za-z0-9_]{0,79}"
CLASS = "[A-Z][A-Za-z0-9_]{0,79}"
_HOLE = re.compile(rf"({NAME}) *(\?)? *(?:: *(\S.*))?")
_COMPUTED = re.compile(rf"(count|sum) *\( *({NAME}(?:\.{NAME})*) *\)")
_BY_RELEASE = re.compile(r" *([A-Za-z][\w.]*) *:(.*)")
_MOMENT = re.compile(rf"({'|'.join(MOMENTS)}) ([0-9]{{1,3}})")
_SPAN = re.compile(rf"({'|'.join(SPANS)}) ([0-9]{{1,3}})")
_FORMAT = re.compile(r"(?:an|a|n)(?:\.\.)?[1-9][0-9]{0,4}")


class FileContext(NamedTuple):
    """Holds what the rest of its file decides about the meaning of a line."""

    version: int
    code_lists: Container[str]


@dataclass(frozen=True)
class SlotReader:
    """Reads the position `where` of the line at `origin`, or raises its mistake."""

    where: Slot
    origin: Origin
    file: FileContext

    def _mistake(self, cause: str) -> GuideError:
        return GuideError(self.origin, self.where.column, cause)

    def literal(self, text: str) -> LiteralSlot:
        return LiteralSlot({"": self._codes(text)}, **asdict(self.where))

    def in_braces(self, text: str) -> AnySlot:
        """Reads what stands in braces: a hole, `_`, a total, or a literal for each release."""
        if text.startswith("="):
            return self._after_equals(text[1:].strip())
        if text == "_":
            if self.file.version < 2:
                raise self._mistake(f"{{_}} {NEEDS_FORMAT_2}")
            return IgnoredSlot(**asdict(self.where))
        match = _HOLE.fullmatch(text)
        if match is None:
            cause = "expected {name}, {name?} or {name: type}, where a name starts with a small letter"
            raise self._mistake(f"cannot read {quote(text)}; {cause}")
        untyped = HoleSlot(match[1], bool(match[2]), **asdict(self.where))
        hole = self._typed(untyped, match[3] or "")
        if hole.needs_format_2 and self.file.version < 2:
            raise self._mistake(f"the type {quote(match[3])} {NEEDS_FORMAT_2}")
        return hole

    def hole_named_in(self, text: str) -> HoleSlot | None:
        """Returns the field of a hole whose type is wrong, with a type that causes no mistake."""
        match = _HOLE.fullmatch(text.strip())
        if match is None:
            return None
        return HoleSlot(match[1], bool(match[2]), "decimal", **asdict(self.where))

    def _typed(self, hole: HoleSlot, stated: str) -> HoleSlot:
        """Gives a hole the type that stands after its colon."""
        words = " ".join(stated.split())
        if words in ("", *TYPES):
            return replace(hole, type=words)
        if moment := _MOMENT.fullmatch(words):
            return replace(hole, type=moment[1], format=moment[2])
        if span := _SPAN.fullmatch(words):
            if not int(span[2]):
                raise self._mistake(f"{quote(words)} allows no component")
            return replace(hole, type=span[1], max_components=int(span[2]))
        if _FORMAT.fullmatch(stated):
            return replace(hole, type="format", format=stated)
        if stated in self.file.code_lists:
            return replace(hole, type="codes", code_list=stated)
        if "|" in stated or not any(c.islower() or c == " " for c in stated):
            return replace(hole, type="codes", codes=self._codes(stated))
        hint = suggestion(stated.lower(), TYPES)
        if (
            self.file.version > 1
            and re.fullmatch(CLASS, stated)
            and stated.lower() not in TYPES
        ):
            # Checking reports that there is no such list, and knows the nearest.
            return replace(hole, type="codes", code_list=stated)
        hint = (
            hint
            or "; expected str, decimal, int, a format, a date, text, lines, codes or a check digit"
        )
        raise self._mistake(f"there is no type {quote(stated)}{hint}")

    def _codes(self, text: str) -> tuple[str, ...]:
        """Splits a text at its bars, and undoes its release characters."""
        if self.file.version > 1 and re.search(r"[][]", re.sub(r"\?.", "", text)):
            cause = "has a bracket; release it with ? if it is part of a code"
            raise self._mistake(f"{quote(text.strip())} {cause}")
        pieces = re.findall(r"((?:\?.|[^|])*)\|", text + "|")
        codes = tuple(unreleased(piece.strip()) for piece in pieces)
        if not codes or not all(code and code.isprintable() for code in codes):
            raise self._mistake(
                f"{quote(text.strip())} has an empty or unprintable code"
            )
        return tuple(dict.fromkeys(codes))

    def _after_equals(self, text: str) -> LiteralSlot | TotalSlot:
        if computed := _COMPUTED.fullmatch(text):
            return TotalSlot(
                "sum" if computed[1] == "sum" else "count",
                computed[2],
                **asdict(self.where),
            )
        codes: dict[str, tuple[str, ...]] = {}
        for item in text.split(","):
            match = _BY_RELEASE.fullmatch(item)
            if match is None:
                cause = "expected count(path), sum(path), or a literal for each release: D96A: EN, D01B: SRV"
                raise self._mistake(f"cannot read {quote(text)}; {cause}")
            release = match[1].upper().replace(".", "")
            if release in codes:
                raise self._mistake(f"{release} is given twice")
            codes[release] = self._codes(match[2]) if match[2].strip() else ()
        return LiteralSlot(codes, **asdict(self.where))


def unreleased(text: str) -> str:
    """Drops each release character, and keeps the character after it."""
    return re.sub(r"\?(.)", r"\1", text)
