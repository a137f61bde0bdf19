from collections.abc import Callable, Container, Iterator, Sequence
from typing import Any, TypeVar

from .._model.layout import Group, Layout, Node, Segment
from .._syntax.raw import RawSegment

_N = TypeVar("_N", bound=Node)

class CompiledLayout:
    def __init__(
        self,
        layout: Layout,
        rows: Sequence[object],
        known: dict[type, CompiledLayout],
    ) -> None: ...

class Parser:
    def __init__(self, whole: str, at: int, mark: str, cursor: object) -> None: ...
    def message(self, shape: CompiledLayout, cls: type[_N]) -> _N: ...
    def group(self, shape: CompiledLayout) -> Group: ...

def raw_segments(
    whole: str, at: int, end: int, unusual: Callable[[str], RawSegment]
) -> Iterator[RawSegment]: ...
def write(
    shape: CompiledLayout, node: Node, unusual: Callable[[type, object], str]
) -> tuple[str, int]: ...
def collect_segments(
    shape: CompiledLayout, node: Node, ids: Container[int] | None, meaning: bool
) -> list[tuple[int, Any, Segment]]: ...
