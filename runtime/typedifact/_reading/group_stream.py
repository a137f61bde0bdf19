"""Reads one huge message a group at a time."""

from collections.abc import Iterator
from typing import Generic, TypeVar, cast

from .._model.layout import Group
from .._model.message_data import TypedMessage
from .._rules.table import TableRow, table_of
from .._scanning.blocks import SegmentRange
from .._scanning.events import message_in
from .._scanning.source import is_live
from .._scanning.unparsed import UnparsedMessage
from .._syntax.errors import UsageError, refuse_to_read
from .._syntax.findings import Finding
from .careful_message import MessageBuilder
from .message import check_header, finish
from .missing_terminators import SMALL_MESSAGE, repair_terminators
from .reader import Reader
from .streams import only_message, wrong_message

M = TypeVar("M", bound=TypedMessage)
G = TypeVar("G", bound=Group)


def _row_of(message: type[TypedMessage], group: type[Group]) -> TableRow:
    """Returns the row of a repeating group in the message's table."""
    for segment in table_of(message._layout).segments:
        for row in segment.chain:
            if row.part.cls is group and row.part.max > 1:
                return row
    text = f"{group.__name__} is not a repeating group of this {message.__name__}"
    raise UsageError(text)


class GroupStream(Generic[M, G]):
    """The occurrences of one group. Iterate over it once."""

    message: M
    """Everything else. It has what precedes the first occurrence at once, each
    occurrence's parents by the time it is yielded, and the summary at the end."""

    def __init__(self, reader: Reader, cls: type[M], group: type[G]) -> None:
        self._reader = reader
        self._group = group
        self._row = _row_of(cls, group)
        self._envelope_findings = reader.collector()
        self._updates = self._read_updates(cls)
        unparsed = next(self._updates, None)
        if unparsed is None:
            raise wrong_message("the source has no message")
        self._unparsed = unparsed
        if unparsed.is_whole() and not is_live(reader.source):
            repair_terminators(unparsed, lambda _: cls)
        stands_in_for = check_header(cls, unparsed, any_release=reader.any_release)
        self._builder = MessageBuilder(cls, unparsed)
        self.message = self._builder.message
        self.message._stands_in_for = stands_in_for
        self.message._envelope = unparsed.envelope
        self._groups = self._build()
        self._publish_findings(with_envelope=True)
        next(self._groups, None)

    def __iter__(self) -> Iterator[G]:
        return (group for group in self._groups if group is not None)

    def _read_updates(self, cls: type[M]) -> Iterator[UnparsedMessage]:
        """Yields the unparsed message each time it grows, and collects the envelope's findings."""
        check = only_message(cls._layout.id)
        parts_from = 0 if is_live(self._reader.source) else SMALL_MESSAGE
        for event in self._reader.events(parts_from=parts_from):
            if isinstance(event, Finding):
                self._envelope_findings.add(event)
            elif (unparsed := message_in(event)) and check(unparsed):
                yield unparsed

    def _ranges(self) -> Iterator[SegmentRange]:
        yield from self._unparsed.take_ranges()
        for _ in self._updates:
            yield from self._unparsed.take_ranges()

    def _allows_fast_path(self, row: TableRow) -> bool:
        """Says whether the fast path may read a row's groups all at once.

        It may not read a parent of the streamed group, which would hide the occurrences.
        Nor may it read the group itself if its findings on codes and dates must come first.
        """
        if row is self._row:
            return not self._unparsed.checks_codes_and_dates
        return row not in self._row.chain

    def _build(self) -> Iterator[G | None]:
        """Yields None when the first occurrence starts, and then each one as it closes."""
        builder = self._builder
        row = self._row
        depth = len(row.chain) - 1
        started = False
        for move, valid_groups in builder.steps(self._ranges(), self._allows_fast_path):
            if move.depth > depth:
                continue
            current = builder.open[depth + 1] if len(builder.open) > depth + 1 else None
            if isinstance(current, self._group):
                getattr(builder.open[depth], row.part.attr).pop()
                del builder.open[depth + 1 :]
                self._publish_findings()
                yield current
            elif not started and move.target and row in move.target.chain:
                started = True
                self._publish_findings()
                yield None
            if valid_groups and isinstance(valid_groups[0], self._group):
                self._publish_findings()
                yield from cast("list[G]", valid_groups)
                valid_groups.clear()  # or the builder would add them to the message
        finish(self.message, self._unparsed, builder.rejoined)
        self._publish_findings(with_envelope=True)

    def _publish_findings(self, with_envelope: bool = False) -> None:
        """Brings `message.findings` up to date, and raises on errors if reading is strict.

        The envelope's errors raise only `with_envelope`. The reader looks a little ahead,
        and a trailer's errors must wait for the last group.
        """
        own = self._unparsed.findings
        envelope = self._envelope_findings
        count = len(own.kept) + len(envelope.kept)
        if len(self.message.findings) < count or self._unparsed.done:
            self.message.findings[:] = [*own.result(), *envelope.result()]
        has_errors = own.has_errors or (with_envelope and envelope.has_errors)
        if self._reader.strict and has_errors:
            refuse_to_read([*own.result(), *envelope.result()])
