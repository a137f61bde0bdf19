"""Runs the fast path: the compiled engine if there is one, or else the generated parser."""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any, TypeVar

from .._engine.loading import compiled, engine
from .._model.generated import module_beside
from .._model.layout import Group
from .._model.message import TypedMessage
from .._rules.levels import Level, level_of
from .._rules.message_header import suits_every_version
from .._scanning.blocks import LocatedSegment, SegmentRange
from .._scanning.unparsed import UnparsedMessage
from .._syntax.plain import SEGMENT, Irregular
from .generated_support import NO_TEXTS, Cursor, Faults

M = TypeVar("M", bound=TypedMessage)


@cache
def _parser_of(level: Level) -> Callable[..., Any]:
    module = module_beside(level.message, "parser")
    parse: Callable[..., Any] = getattr(module, f"read_{level.name}")
    return parse


def is_usual_header(unparsed: UnparsedMessage) -> bool:
    """The fast path knows a header only as syntax 4 has it."""
    if unparsed.has_plain_header or not 0 < unparsed.dialect.version < 4:
        return True
    return suits_every_version(unparsed.header)


def parse_if_valid(
    cls: type[M], unparsed: UnparsedMessage, faults: Faults | None = None
) -> M | None:
    """None unless it is plainly right, but for the values that go into `faults`."""
    dialect, level = unparsed.dialect, level_of(cls._layout)
    if unparsed.cut or not is_usual_header(unparsed):
        return None
    text = "".join([run.text() for run in unparsed.runs])
    try:
        if engine.is_on:
            mark, cursor = dialect.separators.decimal, Cursor(NO_TEXTS, dialect, faults)
            return compiled.Parser(text, 0, mark, cursor).message(level.shape, cls)
        message: M = _parser_of(level)(Cursor(_texts(text), dialect, faults), cls)
    except Irregular:
        return None
    return message


def _texts(text: str) -> list[str]:
    texts = text.split(SEGMENT)
    texts[-1] = SEGMENT
    return texts


class QuickRun:
    """A run of segments, from any of which the fast path can start."""

    def __init__(self, run: SegmentRange) -> None:
        self._run, self._text, self.size = run, run.text(), run.size
        self.texts = _texts(self._text)
        """They end with SEGMENT."""
        self._index = self._offset = 0
        self._cursor = Cursor(NO_TEXTS, run.block.dialect)

    def located(self, index: int) -> LocatedSegment:
        return LocatedSegment(
            self.texts[index], self._run.block, self._run.position + index
        )

    def groups(self, level: Level, index: int) -> Iterator[Group]:
        """The occurrences from a segment on, up to one that is not plainly right."""
        dialect = self._run.block.dialect
        try:
            if engine.is_on:
                start, mark = self._seek(index), dialect.separators.decimal
                parser = compiled.Parser(self._text, start, mark, self._cursor)
                while True:
                    yield parser.group(level.shape)
            rest = iter(self.texts)
            rest.__setstate__(index)  # type: ignore[attr-defined]
            parse, cursor = _parser_of(level), Cursor(rest, dialect)
            while True:
                yield parse(cursor)
        except Irregular:
            return

    def _seek(self, index: int) -> int:
        """Where a segment starts in the text. It is never asked for an earlier one."""
        passed = self.texts[self._index : index]
        self._index = index
        self._offset += sum(map(len, passed)) + len(passed)
        return self._offset
