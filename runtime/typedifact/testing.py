"""Makes valid objects of generated classes for tests, and is a plugin for pytest."""

from typing import TYPE_CHECKING, TypeVar, cast

from ._comparing.fields import Comparable, diff
from ._samples.attempts import drawn_object, sample_of
from ._syntax.errors import UsageError
from ._syntax.findings import counted

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

__all__ = ["pytest_assertrepr_compare", "sample", "strategy"]

_T = TypeVar("_T")


def sample(cls: type[_T], seed: int = 0, full: bool = False) -> _T:
    """Returns a valid object with plausible values, of a UN class or a guide's class.

    It has the mandatory segments, or with `full` the optional ones too. The same seed gives
    the same object. If no valid object is found, UsageError says why.
    """
    if not isinstance(seed, int):
        raise UsageError(f"seed must be an int, not {type(seed).__name__}")
    return cast(_T, sample_of(cls, seed, full))


def strategy(cls: type[_T]) -> "SearchStrategy[_T]":
    """Returns a Hypothesis strategy of valid objects, of a UN class or a guide's class.

    They include the longest values, separators in text, and empty and full lists.
    """
    try:
        from hypothesis import reject, strategies
    except ImportError:
        raise UsageError(
            'testing.strategy needs Hypothesis; run `pip install "typedifact[hypothesis]"`'
        ) from None
    sample(cls)  # Hypothesis itself could not say why a class has no valid object

    @strategies.composite
    def objects(draw: "DrawFn") -> _T:
        item = drawn_object(cls, lambda count: draw(strategies.integers(0, count - 1)))
        if item is None:
            reject()
        return cast(_T, item)

    return objects()


def pytest_assertrepr_compare(op: str, left: object, right: object) -> list[str] | None:
    """Returns the lines that pytest shows for a failing `assert left == right`."""
    if op == "==" and isinstance(left, Comparable) and isinstance(right, Comparable):
        found = diff(left, right)
        if found:
            compared = f"{type(left).__name__} == {type(right).__name__}"
            return [
                f"{compared}: {counted(len(found), 'difference')}",
                *map(str, found),
            ]
    return None
