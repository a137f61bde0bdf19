"""Defines the separators, and converts between wire text and plain form.

Wire text is what an interchange holds, in its own separators. In it a release
character, by default `?`, makes the next character data. `plain.py` describes plain
form.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from functools import cached_property, lru_cache, partial

from .errors import UsageError
from .plain import (
    COMPONENT,
    DATA_STAR,
    ELEMENT,
    ESCAPE,
    ESCAPED,
    MARK,
    REPEAT,
    RESERVED,
    SEGMENT,
    Irregular,
    escape,
    unescape,
)

# Blanks, NUL, Ctrl-Z, no-break spaces and byte-order marks, decoded or as UTF-8 bytes.
_BLANKS = " \t\r\n\x00\x0b\x0c\x1a\xa0"
_WIDE_BLANKS = "\xc2\xa0|\xef\xbb\xbf|\ufeff"
_NO_TAG_NEXT = re.compile(f"{SEGMENT}[^A-Z]")
_PLAIN_PADDING = re.compile(f"{SEGMENT}(?:[{_BLANKS}]++|{_WIDE_BLANKS}|{ESCAPE}a)+")


@dataclass(frozen=True, slots=True, kw_only=True)
class Separators:
    """Holds the service characters of an interchange, as its UNA states them."""

    component: str = ":"
    element: str = "+"
    decimal: str = "."
    release: str | None = "?"
    repetition: str | None = None
    """In force only in syntax 4, where a new interchange gets `*` if this is None."""
    terminator: str = "'"

    def __post_init__(self) -> None:
        roles = ["component separator", "element separator", "decimal mark"]
        roles += ["release character", "repetition separator", "segment terminator"]
        taken: dict[str, str] = {}
        for role, field in zip(roles, fields(self), strict=True):
            c = getattr(self, field.name)
            if c is None and role in ("release character", "repetition separator"):
                continue
            if not isinstance(c, str) or len(c) != 1:
                raise UsageError(f"the {role} must be one character, not {c!r}")
            if role == "decimal mark":
                usable = c in ".,"
            elif c in "\r\n":
                usable = role == "segment terminator"
            else:
                usable = not (c.isascii() and c.isalnum()) and c not in " \x00"
            if not usable:
                raise UsageError(f"{c!r} cannot be the {role}")
            if c in taken:
                raise UsageError(f"{c!r} is used as both {taken[c]} and {role}")
            taken[c] = role


# The defaults of ISO 9735: of level A, of level A in syntax 4, and of level B.
LEVEL_A = Separators()
LEVEL_A_4 = Separators(repetition="*")
LEVEL_B = Separators(component="\x1f", element="\x1d", terminator="\x1c", release=None)


SYNTAX_VERSIONS = {"1": 1, "2": 2, "3": 3, "4": 4}


def version_in_force(stated: str | None, *, is_interactive: bool) -> int:
    """Returns the syntax version that a header states. An unknown one counts as 3, or in UIB as 4."""
    return SYNTAX_VERSIONS.get(stated or "", 4 if is_interactive else 3)


@lru_cache(maxsize=64)
def needs_una(separators: Separators, version: int) -> bool:
    """Says whether a UNA must state these separators, because they are not the defaults."""
    if version == 4:
        return replace(separators, decimal=".") != LEVEL_A_4
    return replace(separators, decimal=".", repetition=None) not in (LEVEL_A, LEVEL_B)


def _swapper(swaps: dict[str, str], dropped: str = "") -> Callable[[str], str]:
    """Returns a function that replaces and drops characters, in one pass if each fits a byte."""
    old = "".join(swaps)
    new = "".join(swaps.values())
    is_narrow = max(old + new) <= "\xff"
    table = is_narrow and bytes.maketrans(old.encode("latin-1"), new.encode("latin-1"))
    deleted = dropped.encode()
    replacements = [*((c, "") for c in dropped), *swaps.items()]

    def swap(text: str) -> str:
        if table:
            try:
                return (
                    text.encode("latin-1").translate(table, deleted).decode("latin-1")
                )
            except UnicodeError:
                pass
        for c, other in replacements:
            text = text.replace(c, other)
        return text

    return swap


@dataclass(frozen=True, eq=False)
class Dialect:
    """Holds everything about an interchange that changes how its text is read or written.

    Take one from `dialect_of`. Dialects compare by identity, which makes them cheap keys.
    """

    separators: Separators = LEVEL_A_4
    version: int = 0
    """The syntax version; 0 for a message without an envelope."""
    una: bool = False
    line_breaks: bool = False
    """Whether CR and LF inside a segment are data."""
    keep_marks: bool = True
    """Whether a number read with the other decimal mark is written with it."""

    @cached_property
    def repetition(self) -> str | None:
        """Returns the repetition separator in force. Only syntax 4 has one.

        Without an envelope the version is unknown. Text is then split at `*`, which is
        put back as data in every element that may not repeat.
        """
        given = self.separators.repetition
        if self.version == 0:
            return given if given == "*" else None
        return given if self.version >= 4 else None

    @cached_property
    def with_line_breaks(self) -> "Dialect":
        """Returns the same dialect, except that CR and LF are data."""
        return replace(self, line_breaks=True)

    @cached_property
    def dropped(self) -> str:
        """Returns the line-break characters that are neither data nor the terminator."""
        terminator = self.separators.terminator
        return "" if self.line_breaks else "\r\n".replace(terminator, "")

    @cached_property
    def release_or_dropped(self) -> str:
        """Returns the characters that may stand right before a released one."""
        release = self.separators.release
        return release + self.dropped if release else ""

    @cached_property
    def _release_pattern(self) -> str:
        """Matches the release character, and any dropped line breaks that follow it."""
        gap = f"[{self.dropped}]*+" if self.dropped else ""
        return re.escape(self.separators.release or "") + gap

    @cached_property
    def _plain_of(self) -> dict[str, str]:
        """Maps each separator to its control character in plain form."""
        s = self.separators
        pairs = {s.terminator: SEGMENT, s.element: ELEMENT, s.component: COMPONENT}
        return pairs | ({self.repetition: REPEAT} if self.repetition else {})

    @cached_property
    def wire_of(self) -> dict[str, str]:
        """Maps each control character of plain form to its separator."""
        return {plain: c for c, plain in self._plain_of.items()}

    @cached_property
    def special(self) -> str:
        """Returns the characters that must be released in data, the release character first."""
        pairs = self._plain_of.items()
        separators = [c for c, plain in pairs if self.version or plain != REPEAT]
        return (self.separators.release or "") + "".join(separators)

    @cached_property
    def clashes(self) -> bool:
        """Says whether the separators clash with the control characters of plain form.

        A chain of simple replacements would then confuse the two.
        """
        release = self.separators.release
        if release and any(c in RESERVED for c in (release, *self._plain_of)):
            return True
        return any(c in RESERVED and c != plain for c, plain in self._plain_of.items())

    @cached_property
    def terminator_pattern(self) -> re.Pattern[str]:
        return re.compile(re.escape(self.separators.terminator))

    @cached_property
    def blanks(self) -> re.Pattern[str]:
        """Matches some of the blanks that may stand between segments."""
        in_use = {*self._plain_of, self.separators.release} - {"\r", "\n"}
        blanks = "".join(c for c in _BLANKS if c not in in_use)
        return re.compile(f"[{blanks}]++|{_WIDE_BLANKS}")

    @cached_property
    def padding(self) -> re.Pattern[str]:
        """Matches all the blanks before a segment, even if there are none."""
        return re.compile(f"(?:{self.blanks.pattern})*")

    @cached_property
    def segment_pattern(self) -> re.Pattern[str]:
        """Matches padding, and then one segment of wire text as group 1."""
        end = re.escape(self.separators.terminator)
        body = f"[^{end}]*+"
        if self.separators.release:
            release = re.escape(self.separators.release)
            body = f"(?:[^{end}{release}]++|{self._release_pattern}.?)*"
        return re.compile(f"{self.padding.pattern}({body})(?:{end}|\\Z)", re.DOTALL)

    @cached_property
    def needless_release(self) -> tuple[re.Pattern[str], re.Pattern[str]]:
        """Returns two patterns that find a released character which needs no release.

        The first searches fast, but can be fooled by `??`. The second is exact, and
        must be matched from the start of a segment.
        """
        release = re.escape(self.separators.release or "")
        special = re.escape(self.special + (self.separators.repetition or ""))
        needless = f"{self._release_pattern}([^{special}])"
        before = f"(?:[^{release}]++|{self._release_pattern}[{special}])*+"
        return re.compile(needless), re.compile(before + needless)

    @cached_property
    def _swap_to_plain(self) -> Callable[[str], str]:
        """Returns a function that makes separators plain, and reserved data ESCAPE."""
        reserved_as_data = [c for c in RESERVED if c not in self._plain_of]
        swaps = dict.fromkeys(reserved_as_data, ESCAPE) | self._plain_of
        return _swapper(swaps, self.dropped)

    @cached_property
    def _swap_to_wire(self) -> Callable[[str], str]:
        return _swapper(self.wire_of | {MARK: self.separators.decimal})

    @cached_property
    def _to_release(self) -> tuple[str, ...]:
        """Returns the `special` characters that plain form holds as they are."""
        return tuple(c for c in self.special if c not in RESERVED)

    @cached_property
    def _unrelease(self) -> Callable[[str], str]:
        """Returns a function that drops release characters, and restores what they released.

        It takes text in which all separators, the released ones too, have been made
        plain.
        """
        wire_of = self.wire_of
        pattern = re.compile(f"(?s){re.escape(self.separators.release or '')}(.?)")
        return partial(pattern.sub, lambda match: wire_of.get(match[1], match[1]))

    def split_wire(self, wire: str) -> list[str]:
        """Splits wire text at its terminators, to measure each segment with its padding.

        Released characters become blanks, so only the lengths of the results are of
        use.
        """
        release = self.separators.release
        if release and release in wire:
            released = f"(?s){self._release_pattern}.?"
            wire = re.sub(released, lambda match: " " * len(match[0]), wire)
        return wire.split(self.separators.terminator)

    def to_plain(self, wire: str) -> str:
        """Turns whole segments into plain form, with SEGMENT before and after each."""
        release = self.separators.release
        text = self._swap_to_plain(wire)
        if self.clashes or ESCAPE in text:
            text = self._to_plain_slowly(wire)
        elif release and release in text:
            text = self._unrelease(text)
        text = SEGMENT + text
        if _NO_TAG_NEXT.search(text):
            text = _PLAIN_PADDING.sub(SEGMENT, text)
        if self.separators.terminator in "\r\n":
            text = re.sub(SEGMENT + "{2,}", SEGMENT, text)
        return text

    def _to_plain_slowly(self, wire: str) -> str:
        """Converts match by match, for text or separators that hold reserved characters."""
        for c in self.dropped:
            wire = wire.replace(c, "")
        release = self.separators.release
        table = ESCAPED | self._plain_of
        pattern = f"[{re.escape(''.join(table))}]"
        if release:
            pattern = f"{re.escape(release)}(.?)|{pattern}"

        def plain(match: re.Match[str]) -> str:
            return table[match[0]] if match.lastindex is None else escape(match[1])

        return re.sub(pattern, plain, wire, flags=re.DOTALL)

    def to_wire(self, plain: str, line_end: str = "") -> str:
        """Turns plain form into wire text.

        It raises Irregular if the text needs a release character or a repetition
        separator that the dialect lacks.
        """
        if REPEAT in plain and not self.repetition:
            raise Irregular
        if self.clashes or ESCAPE in plain:
            return self._to_wire_slowly(plain, line_end)
        for c in self._to_release:
            if c in plain:
                if not self.separators.release:
                    raise Irregular
                plain = plain.replace(c, self.separators.release + c)
        if line_end:
            plain = plain.replace(SEGMENT, SEGMENT + line_end)
        return self._swap_to_wire(plain)

    def _to_wire_slowly(self, plain: str, line_end: str) -> str:
        """Converts match by match, for text with escapes or for separators that clash."""
        s = self.separators
        syntax = self.wire_of | {MARK: s.decimal, SEGMENT: s.terminator + line_end}

        def wire(match: re.Match[str]) -> str:
            if match[0] in syntax:
                return syntax[match[0]]
            c = unescape(match[0])
            is_separator_star = match[0] == DATA_STAR and self.repetition == "*"
            if c not in self.special and not is_separator_star:
                return c
            if not s.release:
                raise Irregular
            return s.release + c

        pattern = f"{ESCAPE}.|[{re.escape(RESERVED + self.special)}]"
        return re.sub(pattern, wire, plain)


dialect_of = lru_cache(maxsize=64)(Dialect)
"""Returns a shared Dialect, so that many small interchanges compile its patterns once."""

BARE = dialect_of()
"""The dialect of a message or segment without an envelope."""
