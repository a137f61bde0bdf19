"""Reads one huge message a group at a time."""

from collections.abc import Iterator
from typing import Generic, TypeVar, cast

from .._model.layout import Group
from .._model.message import TypedMessage
from .._rules.table import TableRow, table_of
from .._scanning.blocks import SegmentRange
from .._scanning.source import is_live
from .._scanning.unparsed import UnparsedMessage
from .._syntax.errors import UsageError, refuse_to_read
from .._syntax.findings import Finding
from .careful_message import Builder
from .message import attach, check_header
from .missing_terminators import held_if_small, repair_terminators
from .reader import Reader
from .streams import not_the_message, only_message

M = TypeVar("M", bound=TypedMessage)
G = TypeVar("G", bound=Group)


def _row_of(message: type[TypedMessage], group: type[Group]) -> TableRow:
    for segment in table_of(message._layout).segments:
        for row in segment.chain:
            if row.part.cls is group and row.part.max > 1:
                return row
    raise UsageError(
        f"{group.__name__} is not a repeating group of this {message.__name__}"
    )


class GroupStream(Generic[M, G]):
    """The occurrences of one group. Iterate over it once."""

    message: M
    """Everything else. It has what precedes the first occurrence at once, each
    occurrence's parents by the time it is yielded, and the summary at the end."""

    def __init__(self, reader: Reader, cls: type[M], group: type[G]) -> None:
        self._reader, self._group, self._row = reader, group, _row_of(cls, group)
        self._envelope = reader.collector()
        self._frames = self._read_frames(cls)
        unparsed = next(self._frames, None)
        if unparsed is None:
            raise not_the_message("the source has no message")
        self._unparsed = unparsed
        if unparsed.is_whole() and not is_live(reader.source):
            repair_terminators(unparsed, lambda _: cls)
        stands_in_for = check_header(cls, unparsed, reader.any_release)
        self._builder = Builder(cls, unparsed)
        self.message = self._builder.message
        self.message._stands_in_for = stands_in_for
        self.message._envelope = unparsed.envelope
        self._groups = self._build()
        self._publish(envelope=True)
        next(self._groups, None)

    def __iter__(self) -> Iterator[G]:
        return (group for group in self._groups if group is not None)

    def _read_frames(self, cls: type[M]) -> Iterator[UnparsedMessage]:
        check = only_message(cls._layout.id)
        for piece in held_if_small(
            self._reader.events_with_headers(), is_live(self._reader.source)
        ):
            if isinstance(piece, Finding):
                self._envelope.add(piece)
            elif isinstance(piece, UnparsedMessage) and check(piece):
                yield piece

    def _runs(self) -> Iterator[SegmentRange]:
        while True:
            yield from self._unparsed.take_runs()
            if next(self._frames, None) is None:
                return

    def _may_leap(self, row: TableRow) -> bool:
        """Not over a parent of the group, nor over findings that must precede it."""
        if row is self._row:
            return not self._unparsed.checks_codes_and_dates
        return row not in self._row.chain

    def _build(self) -> Iterator[G | None]:
        """None once the header is whole, then each occurrence as it closes."""
        builder, row, started = self._builder, self._row, False
        depth = len(row.chain) - 1
        for move, passed in builder.steps(self._runs(), self._may_leap):
            if move.depth > depth:
                continue
            current = builder.open[depth + 1] if len(builder.open) > depth + 1 else None
            if isinstance(current, self._group):
                getattr(builder.open[depth], row.part.attr).pop()
                del builder.open[depth + 1 :]
                self._publish()
                yield current
            elif not started and move.target and row in move.target.chain:
                started = True
                self._publish()
                yield None
            if passed and isinstance(passed[0], self._group):
                self._publish()
                yield from cast("list[G]", passed)
                passed.clear()
        attach(self.message, self._unparsed, builder.rejoined)
        self._publish(envelope=True)

    def _publish(self, envelope: bool = False) -> None:
        found = self._unparsed.findings
        if (
            len(self.message.findings) < len(found.kept) + len(self._envelope.kept)
            or self._unparsed.done
        ):
            self.message.findings[:] = [*found.result(), *self._envelope.result()]
        # The reader looks a little ahead, so a trailer's errors wait for the last group.
        if self._reader.strict and (
            found.has_errors or (envelope and self._envelope.has_errors)
        ):
            refuse_to_read([*found.result(), *self._envelope.result()])
