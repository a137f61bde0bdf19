"""Makes pytest explain a failing `==` between messages. It does not import pytest."""

from .._syntax.findings import counted
from .fields import Comparable, diff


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
