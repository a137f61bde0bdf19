"""Syntax identifiers, and the codecs that they stand for."""

import codecs
import re

from .errors import UsageError
from .findings import Issue

CHARSETS = {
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

_CODECS_0133 = {"1": "ascii", "2": "iso8859-1", "4": "cp850", "7": "utf-8"}
# ASCII that levels A and B leave out. Their definitions disagree on `_`, so it passes.
OUTSIDE = {
    "UNOA": re.compile(r"[a-z#$@\[\\\]^`{|}~]"),
    "UNOB": re.compile(r"[#$@\[\\\]^`{|}~]"),
}

_ASCII_COMPATIBLE = re.compile(
    r"utf-8|ascii|iso8859-|cp125|cp437|cp85|cp866|koi8|mac-[rlc]"
)


def declared_codec(identifier: str | None, encoding_code: str | None = None) -> str:
    """The codec for UNB's 0001 and 0133. Without an envelope it is UTF-8."""
    if identifier is None:
        return "utf-8"
    return _CODECS_0133.get(encoding_code or "") or CHARSETS.get(identifier, "ascii")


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
