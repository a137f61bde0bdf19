"""Works out which release an identifier means, and which known identifier is nearest to it."""

import re
from collections.abc import Iterable

from .._syntax.identifiers import MessageIdentifier

_OFFICIAL = re.compile(r"[A-Z]{6}:D:([0-9]{2}[AB]|01C)(?::UN(?::.*)?|::.*|)")
_UN_TYPE = re.compile(r"[A-Z]{6}(?::[^:]*){0,2}(?::(?:UN|EN|)(?::.*)?)?")
_DATE = re.compile(r"[DS]?([0-9]{2})\.?([A-C12])")
_SERVICE_MESSAGES = ("AUTACK", "CONTRL", "KEYMAN")  # from ISO 9735, not a directory
_FIRST_YEAR = 1987
_FIRST_ARCHIVE = "D93A"
_LONGEST_ASSOCIATION = 6
_NEWEST = (
    "999999"  # stands for a missing association code, so that the latest is nearest
)


def _date_of(identifier: str) -> float | None:
    """Returns the date of an identifier's release: 1996.0 for `96A`, 1996.5 for `96B`.

    Before 1993 a release was written `912` or `91:2`.
    """
    parts = MessageIdentifier.parse(identifier.upper())
    match = _DATE.fullmatch(parts.release) or _DATE.fullmatch(parts.directory)
    if not (match := match or _DATE.fullmatch(parts.version)):
        return None
    year = _FIRST_YEAR + (int(match[1]) - _FIRST_YEAR) % 100
    return year + {"A": 0, "1": 0, "C": 0.75}.get(match[2], 0.5)


def official_release(identifier: str) -> str | None:
    """Returns the release whose UN archive would have exactly this message, such as `D96A`."""
    match = _OFFICIAL.fullmatch(identifier)
    if match and match[1] != "93B" and likely_release(identifier) == f"D{match[1]}":
        return f"D{match[1]}"
    return None


def likely_release(identifier: str) -> str | None:
    """Returns the release that an identifier probably means, if it looks like the UN's.

    The identifier may be written a little wrongly, or be older than every archive.
    """
    date = _date_of(identifier)
    if not (date and _UN_TYPE.fullmatch(identifier)):
        return None
    if identifier.startswith(_SERVICE_MESSAGES):
        return None
    if date < 1994:
        return _FIRST_ARCHIVE
    half = "C" if date == 2001.75 else "B" if date % 1 else "A"
    return f"D{int(date) % 100:02}{half}"


def nearest(identifier: str, known: Iterable[str], syntax: int = 0) -> str | None:
    """Returns the known identifier of the same message type whose release is nearest in time.

    Of two that are equally near, the later is chosen, since it lacks less. Another
    association's variant is chosen only if there is nothing else, and then that of the
    nearest version. The order of `known` plays no part.
    """
    wanted = MessageIdentifier.parse(identifier)
    date = _date_of(identifier)
    is_syntax_4 = syntax == 4 or wanted.version == "4"

    def distance(candidate: str) -> tuple[object, ...]:
        other = MessageIdentifier.parse(candidate)
        other_date = _date_of(candidate)
        return (
            other.association not in ("", wanted.association),
            abs(other_date - date) if other_date and date else float("inf"),
            not other.association,
            -(other_date or 0),
            (other.version == "4") != is_syntax_4,  # service messages go by the syntax
            _version_distance(wanted.association, other.association),
            candidate,
        )

    same_type = (k for k in known if MessageIdentifier.parse(k).type == wanted.type)
    return min(same_type, key=distance, default=None)


def _version_distance(wanted: str, other: str) -> list[tuple[int, bool]]:
    """Returns a key that sorts association codes, such as `2.4b` or `EAN008`, by their nearness.

    The first part that differs decides, and of two that are equally near, the later wins.
    Within an older series the last version is the nearest, and within a newer one the first.
    """
    key = []
    series = 0  # the gap at the first part that differs
    for own, theirs in zip(_version_parts(wanted or _NEWEST), _version_parts(other)):
        gap = theirs - own
        if series:
            key.append((theirs if series > 0 else -theirs, False))
        else:
            key.append((abs(gap), gap < 0))
            series = gap
    return key


def _version_parts(association: str) -> list[int]:
    """Returns the numbers and the letters of an association code, each as a number."""
    parts = re.findall("[0-9]{1,9}|[A-Z]", association.upper())
    numbers = [int(part) if part.isdigit() else ord(part) for part in parts]
    return numbers + [0] * (_LONGEST_ASSOCIATION - len(numbers))
