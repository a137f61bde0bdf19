"""Maps the character sets that an interchange can declare to Python's codecs.

UNB names the character set in element 0001, the syntax identifier, such as `UNOC`. In
syntax 4, element 0133 may also name the encoding.
"""

import codecs
import re

from .errors import UsageError
from .findings import Issue

CHARSETS = {
    "KECA": "cp949",
    "UNOA": "ascii",
    "UNOB": "ascii",
    "UNOC": "iso8859-1",
    "UNOD": "iso8859-2",
    "UNOE": "iso8859-5",
    "UNOF": "iso8859-7",
    "UNOG": "iso8859-3",
    "UNOH": "iso8859-4",
    "UNOI": "iso8859-6",
    "UNOJ": "iso8859-8",
    "UNOK": "iso8859-9",
    "UNOL": "iso8859-15",
    "UNOW": "utf-8",
    "UNOY": "utf-8",
}

_FIRST_VERSION = {"UNOA": 1, "UNOB": 1}
_FIRST_VERSION |= dict.fromkeys(("KECA", "UNOC", "UNOD", "UNOE", "UNOF"), 3)
# Code 2, eight-bit ASCII, is absent: the character set decides its upper half.
_CODECS_0133 = {
    "1": "ascii",
    "3": "cp500",
    "4": "cp850",
    "5": "utf-16-be",
    "6": "utf-32-be",
    "7": "utf-8",
    "8": "utf-16-be",
}
_EIGHT_BIT = "2"
_AGREED = "ZZZ"
_NOT_LATIN = frozenset({"KECA", "UNOE", "UNOF", "UNOI", "UNOJ"})
# ASCII that levels A and B leave out. Their definitions disagree on `_`, so it passes.
OUTSIDE = {
    "UNOA": re.compile(r"[a-z#$@\[\\\]^`{|}~]"),
    "UNOB": re.compile(r"[#$@\[\\\]^`{|}~]"),
}

_ASCII_COMPATIBLE = re.compile(
    r"utf-8|ascii|iso8859-|cp125|cp437|cp85|cp866|cp949|koi8|mac-[rlc]"
)


def is_in_version(identifier: str, version: int) -> bool:
    """Says whether a version of the syntax has a character set."""
    return identifier in CHARSETS and version >= _FIRST_VERSION.get(identifier, 4)


def declared_codec(identifier: str | None, encoding_code: str | None = None) -> str:
    """Returns the codec that UNB's 0001 and 0133 declare. Without an envelope it is UTF-8."""
    if identifier is None:
        return "utf-8"
    own = CHARSETS.get(identifier, "ascii")
    if encoding_code == _EIGHT_BIT and own == "ascii":
        return "iso8859-1"
    stated = _CODECS_0133.get(encoding_code or "", own)
    # These two code pages have Latin letters only.
    return own if stated in ("cp500", "cp850") and identifier in _NOT_LATIN else stated


def eight_bit_codec(identifier: str | None) -> str:
    """Returns the likeliest codec for bytes that are neither ASCII nor UTF-8."""
    own = CHARSETS.get(identifier or "", "ascii")
    return "iso8859-1" if own in ("ascii", "utf-8") else own


def true_encoding_code(identifier: str, stated: str | None, codec: str) -> str | None:
    """Returns the code that 0133 must have if the text is written in `codec`.

    A `stated` code that is absent, or that names no encoding, such as ZZZ, stays as it
    is.
    """
    if stated not in (*_CODECS_0133, _EIGHT_BIT):
        return stated
    for code in (stated, "7", "8", "6", "4", "3", "1", _EIGHT_BIT):
        named = _CODECS_0133.get(code or "") or eight_bit_codec(identifier)
        declared = declared_codec(identifier, code)
        if same_encoding(named, codec) and same_encoding(declared, codec):
            return code
    return _AGREED


def same_encoding(one: str, other: str) -> bool:
    """Says whether two codecs are the same, apart from byte order."""
    return one == other or (one[:6] == other[:6] and one[:6] in ("utf-16", "utf-32"))


def outside_issue(character: str, identifier: str) -> Issue:
    """Returns the issue for a character that the declared character set lacks."""
    kind = "lower case" if character.islower() else "a character"
    message = f"{character!r} is {kind} that {identifier} does not have"
    return Issue("outside-character-set", message)


def can_encode(text: str, codec: str) -> bool:
    try:
        text.encode(codec)
    except UnicodeError:
        return False
    return True


def codec_name(encoding: str) -> str:
    """Returns Python's own name for an encoding. An unknown one raises UsageError."""
    try:
        "A".encode(encoding)
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise UsageError(f"unknown encoding {encoding!r}") from None
    return "utf-8" if name == "utf-8-sig" else name


def is_ascii_compatible(codec: str) -> bool:
    """Says whether a codec is known to write ASCII characters as ASCII bytes."""
    return _ASCII_COMPATIBLE.match(codec) is not None
