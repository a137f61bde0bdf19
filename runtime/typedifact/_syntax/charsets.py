"""Syntax identifiers, and the codecs that they stand for."""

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

_FIRST_VERSION = {"UNOA": 1, "UNOB": 1} | dict.fromkeys(
    ("KECA", "UNOC", "UNOD", "UNOE", "UNOF"), 3
)
# Element 0133 of syntax 4. Its code 2, eight-bit ASCII, leaves the upper half to the repertoire.
_CODECS_0133 = {
    "1": "ascii",
    "3": "cp500",
    "4": "cp850",
    "5": "utf-16-be",
    "6": "utf-32-be",
    "7": "utf-8",
    "8": "utf-16-be",
}
_EIGHT_BIT, _AGREED = "2", "ZZZ"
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
    """The codec for UNB's 0001 and 0133. Without an envelope it is UTF-8."""
    if identifier is None:
        return "utf-8"
    own = CHARSETS.get(identifier, "ascii")
    if encoding_code == _EIGHT_BIT and own == "ascii":
        return "iso8859-1"
    stated = _CODECS_0133.get(encoding_code or "", own)
    # These two code pages have Latin letters only.
    return own if stated in ("cp500", "cp850") and identifier in _NOT_LATIN else stated


def eight_bit_codec(identifier: str | None) -> str:
    """The likeliest reading of bytes beyond ASCII that are not UTF-8."""
    own = CHARSETS.get(identifier or "", "ascii")
    return "iso8859-1" if own in ("ascii", "utf-8") else own


def true_encoding_code(identifier: str, stated: str | None, codec: str) -> str | None:
    """What 0133 must say of text in `codec`. One that is absent or agreed stays so."""
    if stated not in (*_CODECS_0133, _EIGHT_BIT):
        return stated
    for code in (stated, "7", "8", "6", "4", "3", "1", _EIGHT_BIT):
        named = _CODECS_0133.get(code or "") or eight_bit_codec(identifier)
        if same_encoding(named, codec) and same_encoding(
            declared_codec(identifier, code), codec
        ):
            return code
    return _AGREED


def same_encoding(one: str, other: str) -> bool:
    """Byte order aside."""
    return one == other or (one[:6] == other[:6] and one[:6] in ("utf-16", "utf-32"))


def outside_issue(character: str, identifier: str) -> Issue:
    kind = "lower case" if character.islower() else "a character"
    return Issue(
        "outside-character-set",
        f"{character!r} is {kind} that {identifier} does not have",
    )


def can_encode(text: str, codec: str) -> bool:
    try:
        text.encode(codec)
    except UnicodeError:
        return False
    return True


def codec_name(encoding: str) -> str:
    try:
        "A".encode(encoding)
        name = codecs.lookup(encoding).name
    except (LookupError, ValueError):
        raise UsageError(f"unknown encoding {encoding!r}") from None
    return "utf-8" if name == "utf-8-sig" else name


def is_ascii_compatible(codec: str) -> bool:
    return _ASCII_COMPATIBLE.match(codec) is not None
