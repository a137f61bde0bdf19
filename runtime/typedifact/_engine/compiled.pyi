from collections.abc import Callable, Container, Iterator, Sequence
from typing import Any, TypeVar

from .._model.layout import Group, Layout, Node, Segment
from .._syntax.raw import RawSegment

_N = TypeVar("_N", bound=Node)

class Shape:
    def __init__(
        self,
        layout: Layout,
        rows: Sequence[object],
        known: dict[type, Shape],
    ) -> None: ...

class Parser:
    def __init__(self, whole: str, at: int, mark: str, cursor: object) -> None: ...
    def message(self, shape: Shape, cls: type[_N]) -> _N: ...
    def group(self, shape: Shape) -> Group: ...

def raw_segments(
    whole: str, at: int, end: int, unusual: Callable[[str], RawSegment]
) -> Iterator[RawSegment]: ...
def write(
    shape: Shape, node: Node, unusual: Callable[[type, object], str]
) -> tuple[str, int]: ...
def survey(
    shape: Shape, node: Node, ids: Container[int] | None, meaning: bool
) -> list[tuple[int, Any, Segment]]: ...
