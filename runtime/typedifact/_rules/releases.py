"""Which release an identifier means, and which known identifier is nearest to it."""

import re
from collections.abc import Iterable

_OFFICIAL = re.compile(r"[A-Z]{6}:D:([0-9]{2}[AB]|01C)(?::UN(?::.*)?|::.*|)")
_UN_TYPE = re.compile(r"[A-Z]{6}(?::[^:]*){0,2}(?::(?:UN|EN|)(?::.*)?)?")
_DATE = re.compile(r"[DS]?([0-9]{2})\.?([A-C12])")
_SERVICE_MESSAGES = ("AUTACK", "CONTRL", "KEYMAN")  # ISO 9735 has these, no directory
_FIRST_YEAR, _FIRST_ARCHIVE = 1987, "D93A"


def _date_of(identifier: str) -> float | None:
    """`96A` is 1996.0 and `96B` 1996.5. Before 1993 a release was written `912` or `91:2`."""
    version, release = [*identifier.upper().split(":"), "", ""][1:3]
    match = _DATE.fullmatch(release) or _DATE.fullmatch(version + release)
    if not (match := match or _DATE.fullmatch(version)):
        return None
    year = _FIRST_YEAR + (int(match[1]) - _FIRST_YEAR) % 100
    return year + {"A": 0, "1": 0, "C": 0.75}.get(match[2], 0.5)


def official_release(identifier: str) -> str | None:
    """The directory whose archive would have this very message, such as `D96A`."""
    match = _OFFICIAL.fullmatch(identifier)
    if match and match[1] != "93B" and likely_release(identifier) == f"D{match[1]}":
        return f"D{match[1]}"
    return None


def likely_release(identifier: str) -> str | None:
    """The same for an identifier that is a little off, or older than every archive."""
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
    """Of the same type, the nearest in time; of two the later, which lacks less."""
    kind, *rest = identifier.split(":")
    date, is_4 = _date_of(identifier), syntax == 4 or rest[:1] == ["4"]

    def distance(other: str) -> tuple[bool, float, bool, float, bool]:
        parts, then = other.split(":"), _date_of(other)
        is_variant = len(parts) > 4
        return (
            is_variant and parts[4:5] != rest[3:4],
            abs(then - date) if then and date else float("inf"),
            not is_variant,
            -(then or 0),
            (parts[1:2] == ["4"]) != is_4,  # service messages go by the syntax
        )

    same_type = (other for other in known if other.partition(":")[0] == kind)
    return min(same_type, key=distance, default=None)
