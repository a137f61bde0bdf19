"""Finds where an interchange starts and how it is written, or what the input is instead."""

import re
from functools import lru_cache
from typing import NamedTuple

from .._syntax.dialect import LEVEL_A, LEVEL_B, Separators
from .._syntax.errors import UsageError
from .._syntax.findings import quote

_WRAP = r"[\r\n]{0,4}"


def wrapped(*characters: str) -> str:
    """A pattern for these characters, with a line break allowed after each."""
    return "".join(c + _WRAP for c in characters)


_HEADER = wrapped("U", "[NI]", "[BH]")
_AFTER_TAG = "[+'\x1d]"
_UNA = wrapped("U", "N", "A")

START = re.compile(rf"{_UNA}(?![A-Za-z0-9 ])|{_HEADER}[^A-Za-z0-9 \r\n]")
"""An interchange or message, where one is expected."""

# After other text more evidence is needed: "LAGUNA:" or "UNB-" starts nothing.
START_IN_TEXT = re.compile(
    rf"{_UNA}(?![A-Za-z0-9 ])(?:[^A-Za-z0-9]{_WRAP}){{5,6}}\s{{0,200}}{_HEADER}"
    rf"|{wrapped('U', '[NI]', '[BH]', _AFTER_TAG)}"
)
SEGMENT_LIKE = re.compile(r"[A-Z][A-Z0-9]{2}[+']")
LINE_START = re.compile(r"[\r\n][ \t]*([A-Z]{3})[+\x1d]")

_LOOK_ALIKE = '[’‘ʼ′＇´`"\x91\x92]|\xe2\x80[\x98\x99]'
LOOK_ALIKE = re.compile(rf"(?:{_LOOK_ALIKE})(?=\s*\Z)")
"""What word processors and keyboards give for an apostrophe, at the end of a text."""
_LOOK_ALIKE_THEN_TAG = re.compile(rf"({_LOOK_ALIKE})\s*([A-Z]{{3}})\+")

_SHORT_UNA = re.compile(f"{_UNA}([^A-Za-z0-9]{{0,30}}){_HEADER}")
_UNA_BODY = re.compile(_UNA + f"(.){_WRAP}" * 4 + "(.)", re.DOTALL)
_TERMINATOR = re.compile(rf"([\r\n])(?=\s*{_HEADER})|{_WRAP}(.)", re.DOTALL)
FILE_NAME = re.compile(r"(?:[A-Za-z]:)?[\w ./\\~()-]{0,250}(?:\.\w{1,8}|[/\\][\w.-]+)")
_SIGNATURES = {
    r"ISA\W": "an ANSI X12 interchange",
    r"STX=": "a TRADACOMS transmission",
    r"<": "XML or HTML",
    r"%PDF": "a PDF document",
    r"PK\x03\x04": "a zip archive; unpack it first",
    r"\x1f\x8b": "gzip data; unpack it first",
    r"\xe4\xd5[\xc1\xc2\xc8]": "EBCDIC; name the encoding, such as cp500",
}


_separators = lru_cache(maxsize=64)(Separators)


class Una(NamedTuple):
    separators: Separators
    end: int


def read_una(text: str) -> Una | None:
    """The UNA that `text` starts with, if any; UsageError if it cannot be used."""
    if not re.match(_UNA, text):
        return None
    short = _SHORT_UNA.match(text)
    count = len(re.sub("[\r\n]", "", short[1])) if short else 6
    # After five, a line end may be the terminator.
    if short and (count < 5 or (count == 5 and short[1][-1] not in "\r\n")):
        raise UsageError(_too_few(count))
    body = _UNA_BODY.match(text)
    last = _TERMINATOR.match(text, body.end()) if body else None
    if body is None or last is None:
        raise UsageError("the input ends inside UNA; the file is probably truncated")
    component, element, decimal, release, repetition = body.groups()
    terminator = last[1] or last[2]
    try:
        separators = _separators(
            component=component,
            element=element,
            decimal=(
                (
                    ","
                    if "." in (component, element, release, repetition, terminator)
                    else "."
                )
                if decimal == " "
                else decimal
            ),
            release=None if release == " " else release,
            repetition=None if repetition == " " else repetition,
            terminator=terminator,
        )
    except UsageError as error:
        raise UsageError(_too_few(5) if count == 5 else f"in UNA, {error}") from None
    return Una(separators, last.end())


def default_separators(head: str, previous: Separators | None) -> Separators:
    """The separators of an interchange without UNA, by the character after its tag."""
    for separators in (LEVEL_A, LEVEL_B, previous):
        if separators and head[3:4] in (separators.element, "'"):
            return separators
    raise UsageError(
        f"{quote(head[3:4])} follows {head[:3]}, but no UNA declares it as the element separator"
    )


def foreign_format(head: str) -> str | None:
    """What the input is, if its first characters show that it is not EDIFACT."""
    for pattern, name in _SIGNATURES.items():
        if re.match(pattern, head):
            return f"the input is not EDIFACT; it looks like {name}"
    return None


def why_not_edifact(text: str, is_str: bool) -> str:
    text = text.strip()
    if FILE_NAME.fullmatch(text):
        advice = f"; pass Path({quote(text, 260)}) to read that file" if is_str else ""
        return f"the input looks like a file name, not like EDIFACT content{advice}"
    if text[:1] in ("{", "["):
        return "the input is not EDIFACT; it looks like JSON"
    return f"the input starts with {quote(text, 20)} and has no UNA, UNB or UNH"


def named(look_alike: str) -> str:
    """The character that the sender typed, however its bytes were read."""
    if len(look_alike) > 1 or look_alike in "\x91\x92":
        look_alike = look_alike.encode("latin-1").decode(
            "utf-8" if look_alike[1:] else "cp1252"
        )
    return f"{look_alike} (U+{ord(look_alike):04X})"


def why_no_terminators(header: str, terminator: str) -> str | None:
    """If a header runs on over so many segments that none can have a terminator."""
    head = header[:4096]
    look_alikes = _LOOK_ALIKE_THEN_TAG.findall(head)
    tags = [tag for _, tag in look_alikes] or LINE_START.findall(head)
    if not tags or not (tags[0] in ("UNH", "UNG", "UIH", "BGM") or "UNT" in tags):
        return None
    if len(tags) < 3 and header.endswith(terminator):
        return None
    if look_alikes:
        return f"the segments end in {named(look_alikes[0][0])} in place of the terminator; replace each by {terminator}"
    return "the segments stand one to a line, without segment terminators"


def check_una_against(header: str, separators: Separators) -> None:
    """UNA with a character too few takes the line end after it for the terminator."""
    fifth = separators.repetition
    if fifth and separators.terminator in "\r\n":
        ends = (
            re.escape(fifth) + rf"(?:\s*\Z|[A-Z]{{3}}{re.escape(separators.element)})"
        )
        if re.search(ends, header):
            raise UsageError(_too_few(5))


def _too_few(count: int) -> str:
    number = ["no", "one", "two", "three", "four", "five"][count]
    cure = (
        "the space before the terminator is probably missing"
        if count == 5
        else "the usual ones are :+.? '"
    )
    return f"UNA has {number} service character{'s' * (count != 1)} where six are needed; {cure}"
