"""Names of releases."""

import re

from .errors import RequestError

_OFFICIAL = re.compile(r"([DS]?)[.:\- ]?([0-9]{2}[A-Z])")
_OWN = re.compile(r"[A-Z][A-Z0-9_]{0,39}")


def release_name(text: str) -> str:
    """`d96a`, `D.96A` and `96a` are all D96A."""
    name = text.strip().upper()
    if match := _OFFICIAL.fullmatch(name):
        return (match[1] or "D") + match[2]
    if not _OWN.fullmatch(name):
        raise RequestError(
            f"{text!r} is not the name of a release; one looks like D96A"
        )
    return name


def is_official(release: str) -> bool:
    return _OFFICIAL.fullmatch(release) is not None


def identifier(message: str, release: str) -> str:
    return f"{message}:{release[0]}:{release[1:]}:UN"
