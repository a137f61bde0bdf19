"""What goes wrong with specifications."""

from collections.abc import Iterable
from difflib import get_close_matches

from typedifact import EdifactError

from .nodes import Origin


class SpecError(EdifactError):
    """A source cannot be used. The message names the place and the cause."""


class AmbiguousTableError(SpecError):
    """Every line of a table is understood, but together they have no single reading."""


class UntitledError(SpecError):
    """A text has something like a table, but does not say of which message."""

    def __init__(self, file: str, cause: str) -> None:
        super().__init__(f"{file}: {cause}")


class RequestError(SpecError):
    """What was asked for is not in the sources, or is no valid name."""


def spec_error(origin: Origin, cause: str) -> SpecError:
    return SpecError(f"{origin}: {cause}")


def guide_error(origin: Origin, column: int, cause: str) -> SpecError:
    return SpecError(f"{origin}:{column}: {cause}")


def not_understood(origin: Origin, line: str, expected: str) -> SpecError:
    return spec_error(
        origin, f"cannot read {' '.join(line.split())[:70]!r}; expected {expected}"
    )


def suggestion(name: str, known: Iterable[str]) -> str:
    close = get_close_matches(name, sorted(known), 5)
    close.sort(key=lambda other: sorted(other) != sorted(name))  # swapped letters first
    return f"; did you mean {close[0]}?" if close else ""
