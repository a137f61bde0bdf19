"""Declares the types of what compiled.pyx exports."""

from collections.abc import Callable, Container, Iterator, Sequence
from typing import Any, TypeVar

from .._model.layout import Group, Layout, Node, Segment
from .._syntax.raw import RawSegment

_N = TypeVar("_N", bound=Node)

class CompiledLayout:
    def __init__(
        self, source: Layout, rows: Sequence[object], known: dict[type, CompiledLayout]
    ) -> None: ...

class Converter:
    def __init__(
        self, separators: dict[str, str], release: str, special: str, dropped: str
    ) -> None: ...
    def to_plain(self, wire: str) -> str | None: ...
    def to_wire(self, plain: str, line_end: str) -> str | None: ...

class Parser:
    def __init__(self, whole: str, at: int, mark: str, cursor: object) -> None: ...
    def message(self, layout: CompiledLayout, cls: type[_N]) -> _N: ...
    def group(self, layout: CompiledLayout) -> Group: ...
    def segment(self, layout: CompiledLayout) -> Any: ...

def raw_segments(
    whole: str, at: int, end: int, fallback: Callable[[str], RawSegment]
) -> Iterator[RawSegment]: ...
def write(
    layout: CompiledLayout, node: Node, fallback: Callable[[type, object], str]
) -> tuple[str, int]: ...
def write_segment(layout: CompiledLayout, node: Segment) -> str | None: ...
def collect_segments(
    layout: CompiledLayout,
    node: Node,
    ids: Container[int] | None,
    codes_and_dates: bool,
) -> list[tuple[int, Any, Segment]]: ...
