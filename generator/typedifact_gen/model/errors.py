"""Defines the errors in specifications, and collects the mistakes in guides."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches
from typing import TYPE_CHECKING

from typedifact import EdifactError

if TYPE_CHECKING:
    from .nodes import Origin


class SpecError(EdifactError):
    """A source cannot be used. The message names the place and the cause."""


class NoSpecificationError(SpecError):
    """A source has no file that is a specification."""


class AmbiguousTableError(SpecError):
    """Every line of a table is understood, but together they have no single reading."""


class UntitledError(SpecError):
    """A text has something like a table, but does not say of which message."""

    def __init__(self, file: str, cause: str) -> None:
        super().__init__(f"{file}: {cause}")


class RequestError(SpecError):
    """What was asked for is not in the sources, or is no valid name."""


class GuideError(SpecError):
    """Reports one mistake in a guide. `missing` names what is left out, since that has no place."""

    def __init__(
        self, origin: "Origin", column: int, cause: str, missing: str = ""
    ) -> None:
        super().__init__(f"{origin}:{column}: {cause}")
        self.line = origin.line
        self.column = column
        self.cause = cause
        self.missing = missing
        self.place = origin.file, origin.line, column, missing


class Mistakes:
    """Collects the mistakes in guides, so that one run reports them all."""

    def __init__(self) -> None:
        self._found: dict[tuple[str, int, int, str], GuideError] = {}

    def __bool__(self) -> bool:
        return bool(self._found)

    def add(self, *errors: GuideError) -> None:
        """Keeps the first at each place. Others there follow from it, or from another release."""
        for error in errors:
            self._found.setdefault(error.place, error)

    def __iter__(self) -> Iterator[GuideError]:
        """Yields the mistakes in the order of their places."""
        return (self._found[place] for place in sorted(self._found))

    def refuse(self) -> None:
        """Raises one error with a line for each mistake, if there are any."""
        if self._found:
            raise SpecError("\n".join(map(str, self)))


def spec_error(origin: "Origin", cause: str) -> SpecError:
    return SpecError(f"{origin}: {cause}")


def not_understood(origin: "Origin", line: str, expected: str) -> SpecError:
    """Returns the error for a line that fits no pattern of its layout."""
    return spec_error(
        origin, f"cannot read {' '.join(line.split())[:70]!r}; expected {expected}"
    )


def suggestion(name: str, known: Iterable[str]) -> str:
    """Returns "; did you mean X?" for the nearest known name, or nothing if none is near."""
    close = get_close_matches(name, sorted(known), 5)
    close.sort(key=lambda other: sorted(other) != sorted(name))  # swapped letters first
    return f"; did you mean {close[0]}?" if close else ""
