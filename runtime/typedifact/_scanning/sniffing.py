"""Recognises the start of an interchange and its UNA, or says what the input is instead.

Some senders wrap their files at a fixed width, so a line break may fall anywhere, even
inside a tag. The patterns here allow for that.
"""

import re
from typing import NamedTuple

from .._syntax.dialect import LEVEL_A, LEVEL_B, Separators
from .._syntax.errors import UsageError
from .._syntax.findings import quote

_WRAP = r"[\r\n]{0,4}"


def wrapped(*characters: str) -> str:
    """Returns a pattern for these characters, with a line break allowed after each."""
    return "".join(c + _WRAP for c in characters)


_HEADER = wrapped("U", "[NI]", "[BH]")
_AFTER_TAG = "[+'\x1d]"
_UNA = wrapped("U", "N", "A")

START = re.compile(rf"{_UNA}(?![A-Za-z0-9 ])|{_HEADER}[^A-Za-z0-9 \r\n]")
"""Matches the start of an interchange or message, where one is expected."""

FILE_NAME = re.compile(r"(?:[A-Za-z]:)?[\w ./\\~()-]{0,250}(?:\.\w{1,8}|[/\\][\w.-]+)")
FIRST_START = re.compile(
    rf"(?=UNA:|U[NI][BH]\+|(?!{FILE_NAME.pattern}\Z))(?:{START.pattern})"
)
"""Matches a start at the start of the input, unless that is a file name like UNB.edi."""
UP_TO_ELEMENTS = re.compile(r"UNA[^A-Za-z0-9]{0,30}U[NI][BH]|U[NI][BH][^\r\n]")
"""Matches as much as it takes to know the separators, unless a tag is wrapped."""

START_IN_TEXT = re.compile(
    rf"{_UNA}(?![A-Za-z0-9 ])(?:[^A-Za-z0-9]{_WRAP}){{5,6}}\s{{0,200}}{_HEADER}"
    rf"|{wrapped('U', '[NI]', '[BH]', _AFTER_TAG)}"
)
"""Matches a start after other text, which needs more evidence: "LAGUNA:" is none."""
SEGMENT_LIKE = re.compile(r"[A-Z][A-Z0-9]{2}[+']")
LINE_START = re.compile(r"[\r\n][ \t]*([A-Z]{3})[+\x1d]")
"""Matches a line break and then a tag, which is group 1."""

_LOOK_ALIKE = '[’‘ʼ′＇´`"\x91\x92]|\xe2\x80[\x98\x99]'
LOOK_ALIKE = re.compile(rf"(?:{_LOOK_ALIKE})(?=\s*\Z)")
"""Matches what word processors make of an apostrophe, at the end of a text."""
_LOOK_ALIKE_THEN_TAG = re.compile(rf"({_LOOK_ALIKE})\s*([A-Z]{{3}})\+")
_ODD_IN_A_HEADER = re.compile("[^ !#-_a-~]")
"""Matches a character that may be a line break or a look-alike, and is fast to find."""

_UNA_TAG = re.compile(_UNA)
_SHORT_UNA = re.compile(f"{_UNA}([^A-Za-z0-9]{{0,30}}){_HEADER}")
_UNA_BODY = re.compile(_UNA + f"(.){_WRAP}" * 4 + "(.)", re.DOTALL)
_TERMINATOR = re.compile(rf"([\r\n])(?=\s*{_HEADER})|{_WRAP}(.)", re.DOTALL)
_SIGNATURES = {
    r"ISA\W": "an ANSI X12 interchange",
    r"STX=": "a TRADACOMS transmission",
    r"<": "XML or HTML",
    r"%PDF": "a PDF document",
    r"PK\x03\x04": "a zip archive; unpack it first",
    r"\x1f\x8b": "gzip data; unpack it first",
    r"\xe4\xd5[\xc1\xc2\xc8]": "EBCDIC; name the encoding, such as cp500",
}


class Una(NamedTuple):
    """Holds the separators that a UNA declares, and the index at which it ends."""

    separators: Separators
    end: int


def read_una(text: str) -> Una | None:
    """Reads the UNA that `text` starts with, if any. Raises UsageError if it is faulty.

    UNA is followed by six characters: the component and element separators, the decimal
    mark, the release character, the repetition separator and the segment terminator.
    A space stands for one that is not used.
    """
    if not _UNA_TAG.match(text):
        return None
    short = _SHORT_UNA.match(text)
    count = len(re.sub("[\r\n]", "", short[1])) if short else 6
    # After five characters, a line end may be the sixth: the terminator.
    if short and (count < 5 or (count == 5 and short[1][-1] not in "\r\n")):
        raise UsageError(_too_few(count))
    body = _UNA_BODY.match(text)
    last = _TERMINATOR.match(text, body.end()) if body else None
    if body is None or last is None:
        raise UsageError("the input ends inside UNA; the file is probably truncated")
    component, element, decimal, release, repetition = body.groups()
    terminator = last[1] or last[2]
    if decimal == " ":
        others = (component, element, release, repetition, terminator)
        decimal = "," if "." in others else "."
    try:
        separators = Separators(
            component=component,
            element=element,
            decimal=decimal,
            release=None if release == " " else release,
            repetition=None if repetition == " " else repetition,
            terminator=terminator,
        )
    except UsageError as error:
        raise UsageError(_too_few(5) if count == 5 else f"in UNA, {error}") from None
    return Una(separators, last.end())


def default_separators(head: str, previous: Separators | None) -> Separators:
    """Picks the separators of an interchange without UNA, by what follows its tag."""
    for separators in (LEVEL_A, LEVEL_B, previous):
        if separators and head[3:4] in (separators.element, "'"):
            return separators
    raise UsageError(
        f"{quote(head[3:4])} follows {head[:3]}, but no UNA declares it as the element separator"
    )


def foreign_format(head: str) -> str | None:
    """Says what the input is, if its first characters show that it is not EDIFACT."""
    for pattern, name in _SIGNATURES.items():
        if re.match(pattern, head):
            return f"the input is not EDIFACT; it looks like {name}"
    return None


def why_not_edifact(text: str, *, is_str: bool) -> str:
    """Describes input in which no interchange starts. `is_str` says it came as a str."""
    text = text.strip()
    if FILE_NAME.fullmatch(text):
        advice = f"; pass Path({quote(text, 260)}) to read that file" if is_str else ""
        return f"the input looks like a file name, not like EDIFACT content{advice}"
    if text[:1] in ("{", "["):
        return "the input is not EDIFACT; it looks like JSON"
    return f"the input starts with {quote(text, 20)} and has no UNA, UNB or UNH"


def describe_look_alike(look_alike: str) -> str:
    """Names the character that the sender typed, however its bytes were read."""
    if len(look_alike) > 1 or look_alike in "\x91\x92":
        codec = "utf-8" if len(look_alike) > 1 else "cp1252"
        look_alike = look_alike.encode("latin-1").decode(codec)
    return f"{look_alike} (U+{ord(look_alike):04X})"


def why_no_terminators(header: str, terminator: str) -> str | None:
    """Gives the cause, if a header runs over so many segments that none is terminated."""
    if not _ODD_IN_A_HEADER.search(header):
        return None
    head = header[:4096]
    look_alikes = _LOOK_ALIKE_THEN_TAG.findall(head)
    tags = [tag for _, tag in look_alikes] or LINE_START.findall(head)
    if not tags or not (tags[0] in ("UNH", "UNG", "UIH", "BGM") or "UNT" in tags):
        return None
    if len(tags) < 3 and header.endswith(terminator):
        return None
    if look_alikes:
        return f"the segments end in {describe_look_alike(look_alikes[0][0])} in place of the terminator; replace each by {terminator}"
    return "the segments stand one to a line, without segment terminators"


def why_una_is_short(header: str, separators: Separators) -> str | None:
    """Gives the cause, if the header shows that UNA lacks a character.

    Such a UNA takes the line end after it for the terminator, and the true terminator
    for the repetition separator. That character then ends the header.
    """
    fifth = separators.repetition
    if not fifth or separators.terminator not in "\r\n":
        return None
    segment_end = rf"(?:\s*\Z|[A-Z]{{3}}{re.escape(separators.element)})"
    return _too_few(5) if re.search(re.escape(fifth) + segment_end, header) else None


def _too_few(count: int) -> str:
    """Describes a UNA that has only `count` characters."""
    number = ["no", "one", "two", "three", "four", "five"][count]
    cure = "the usual ones are :+.? '"
    if count == 5:
        cure = "the space before the terminator is probably missing"
    return f"UNA has {number} service character{'s' * (count != 1)} where six are needed; {cure}"
