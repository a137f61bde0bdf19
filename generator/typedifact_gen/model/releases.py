"""Normalises and recognises the names of releases."""

import re

from .errors import RequestError

_OFFICIAL = re.compile(r"([DS]?)[.:\- ]?([0-9]{2}[A-Z])")
_OWN = re.compile(r"[A-Z][A-Z0-9_]{0,39}")

MESSAGE_TYPE = "[A-Z][A-Z0-9]{0,5}"
IDENTIFIER = re.compile(
    MESSAGE_TYPE + r"(?::[A-Za-z0-9.]{1,3}){3}(?::[A-Za-z0-9._-]{1,6})?"
)
"""Matches a whole identifier, which has a release and an agency."""
ANY_IDENTIFIER = (
    MESSAGE_TYPE + r":[A-Za-z0-9.]{1,3}"
    r"(?:(?::[A-Za-z0-9.]{0,3}){2}:[A-Za-z0-9._-]{1,6}|(?::[A-Za-z0-9.]{0,3}){0,2}(?<!:))"
)
"""The pattern of a message identifier. Syntax 1 lets the release and the agency be empty."""


def release_name(text: str) -> str:
    """Returns the standard spelling of a release: `d96a`, `D.96A` and `96a` are all D96A."""
    name = text.strip().upper()
    if match := _OFFICIAL.fullmatch(name):
        return (match[1] or "D") + match[2]
    if not _OWN.fullmatch(name):
        raise RequestError(
            f"{text!r} is not the name of a release; one looks like D96A"
        )
    return name


def is_official(release: str) -> bool:
    """Says whether a name is that of a UN directory, unlike SERVICE4 or a user's own."""
    return _OFFICIAL.fullmatch(release) is not None


def identifier(message: str, release: str) -> str:
    """Returns the identifier of a message type in a UN release, such as `ORDERS:D:96A:UN`."""
    return f"{message}:{release[0]}:{release[1:]}:UN"
