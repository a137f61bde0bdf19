"""Runs the fast path: the compiled engine if there is one, or else the generated parser."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain
from typing import Any, TypeVar

from .._engine.loading import compiled, engine
from .._model.generated import module_beside
from .._model.layout import Group
from .._model.message_data import TypedMessage
from .._rules.levels import Level, level_of
from .._scanning.blocks import LocatedSegment, SegmentRange
from .._scanning.unparsed import UnparsedMessage
from .._syntax.plain import SEGMENT, Irregular
from .generated_support import NO_TEXTS, Cursor, ValueFaults

M = TypeVar("M", bound=TypedMessage)

_SLICE = 128  # segments


@cache
def _parser_of(level: Level) -> Callable[..., Any]:
    """Returns the generated function that reads a message or a group."""
    module = module_beside(level.message, "parser")
    parse: Callable[..., Any] = getattr(module, f"read_{level.name}")
    return parse


def parse_if_valid(
    cls: type[M], unparsed: UnparsedMessage, faults: ValueFaults | None = None
) -> M | None:
    """Reads a message on the fast path, or returns None if it is not valid.

    If `faults` is given, faulty values are collected there and do not stop the reading.
    """
    if unparsed.truncated_segment or not unparsed.header_suits_version:
        return None
    dialect = unparsed.dialect
    level = level_of(cls._layout)
    text = "".join(map(SegmentRange.text, unparsed.ranges))
    try:
        if engine.is_on:
            cursor = Cursor(NO_TEXTS, dialect, faults)
            parser = compiled.Parser(text, 0, dialect.separators.decimal, cursor)
            return level.checked(parser.message(level.compiled_layout, cls))
        message: M = _parser_of(level)(Cursor(_texts(text), dialect, faults), cls)
        return level.checked(message)
    except Irregular:
        return None


def _texts(text: str) -> list[str]:
    """Splits plain form into segments, followed by the SEGMENT that a Cursor needs."""
    texts = text.split(SEGMENT)
    texts[-1] = SEGMENT
    return texts


class RangeParser:
    """Reads groups on the fast path, starting at any segment of a segment range."""

    def __init__(self, segments: SegmentRange) -> None:
        self.range = segments
        self._text = segments.text()
        self.texts = _texts(self._text)
        self._index = 0
        self._offset = 0
        """Where the segment at `_index` starts in the text."""
        self._cursor = Cursor(NO_TEXTS, segments.block.dialect)

    def located(self, index: int) -> LocatedSegment:
        position = self.range.position + index
        return LocatedSegment(self.texts[index], self.range.block, position)

    def groups(self, level: Level, index: int) -> Iterator[Group]:
        """Yields a group's occurrences from segment `index` on, until one is not valid.

        `index` must never be lower than in an earlier call.
        """
        dialect = self.range.block.dialect
        try:
            if engine.is_on:
                passed = self.texts[self._index : index]
                self._index = index
                self._offset += sum(map(len, passed)) + len(passed)
                mark = dialect.separators.decimal
                parser = compiled.Parser(self._text, self._offset, mark, self._cursor)
                while True:
                    yield level.checked(parser.group(level.compiled_layout))
            # One slice, or `islice`, would cost the length of the range again at every fault.
            starts = range(index, len(self.texts), _SLICE)
            rest = chain.from_iterable(self.texts[n : n + _SLICE] for n in starts)
            cursor = Cursor(rest, dialect)
            parse = _parser_of(level)
            while True:
                yield level.checked(parse(cursor))
        except Irregular:
            return
