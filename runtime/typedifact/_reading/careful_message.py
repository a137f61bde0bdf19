"""Reads a message on the careful path, which reports every fault and keeps every segment."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from .._model.layout import Group, Node, Segment, blank
from .._model.leftovers import Leftovers, Unplaced
from .._model.message_data import TypedMessage
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.group_numbers import check_group_number
from .._rules.table import Move, TableRow, still_missing, table_of
from .._rules.tags import as_late, bad_tag, is_junk_and_tag, stray_issue
from .._scanning.blocks import LocatedSegment, SegmentRange
from .._scanning.unparsed import UnparsedMessage
from .._syntax.findings import Issue
from .._syntax.plain import TAG, Irregular, escape
from .._syntax.raw import raw_segment
from .careful_segment import read_carefully
from .generated_support import NO_TEXTS, Cursor
from .valid_groups import SegmentCursor, ValidGroups

M = TypeVar("M", bound=TypedMessage)

_MAX_FRAGMENTS = 8

Observer = Callable[[LocatedSegment, TableRow | None], None]
"""A function that is told of each segment of a message, with its row if it has one."""


@dataclass(slots=True)
class _PendingIssues:
    """Holds a segment's issues back until it is clear that the segment is whole.

    An unreleased apostrophe in a value, as in O'BRIEN, cuts a segment into fragments.
    What the first fragment lacks is then no fault of its own.
    """

    located: LocatedSegment
    row: TableRow
    number: int
    issues: list[Issue]
    text: str
    fragments: int = 1

    def rejoin(self, fragment: LocatedSegment) -> bool:
        """Says whether `fragment` fits as more of this segment, and drops the issues it cures."""
        if self.fragments > _MAX_FRAGMENTS:
            return False
        dialect = self.located.block.dialect
        text = self.text + escape(dialect.separators.terminator) + fragment.text
        cls = cast("type[Segment]", self.row.part.cls)
        _, issues = read_carefully(cls, text, dialect, Leftovers())
        remaining = set(map(_key, issues))
        if not remaining <= set(map(_key, self.issues)):
            return False
        self.issues = [issue for issue in self.issues if _key(issue) in remaining]
        self.text = text
        self.fragments += 1
        return True


def _key(issue: Issue) -> tuple[str, int | None, int | None]:
    return issue.code, issue.element, issue.component


class MessageBuilder(Generic[M]):
    """Fills a message one segment at a time, whatever is wrong with them."""

    def __init__(
        self, cls: type[M], unparsed: UnparsedMessage, observer: Observer | None = None
    ) -> None:
        self._unparsed = unparsed
        self._observer = observer
        self._table = table_of(cls._layout)
        self._cursor = Cursor(NO_TEXTS, unparsed.dialect)
        self._leftovers = Leftovers()
        self._placeholders: dict[int, Segment] = {}
        """The empty segments that stand in mandatory fields until the real ones come."""
        self.message = blank(cls, self._placeholders, skip=1)
        self.open: list[Node] = [self.message]
        """The message, then each group around the latest segment."""
        self._overflow_depth: int | None = None
        """The depth of a second occurrence of what may occur once, while inside it."""
        self._number = 1
        """The number of the latest segment; the header is 1."""
        self._typed_count = 0
        self._previous_tag = ""
        self._previous: Segment
        self._pending: _PendingIssues | None = None
        self._missing: tuple[TableRow, ...] = ()
        """The mandatory segments that the open groups lack."""
        self.rejoined = 0
        """How many fragments of values looked like segments, and were counted as such."""

    def steps(
        self,
        ranges: Iterable[SegmentRange],
        may_take: Callable[[TableRow], bool] = lambda _: True,
    ) -> Iterator[tuple[Move, list[Group]]]:
        """Places the segments, and yields before each move so that a caller can step in.

        A move comes with the valid groups that it opens, if the fast path read them.
        `may_take` says for which rows the fast path may do so.
        """

        def allows_fast_path(row: TableRow) -> bool:
            return self._overflow_depth is None and not self._observer and may_take(row)

        unparsed = self._unparsed
        cursor = SegmentCursor(self.message._layout, allows_fast_path)
        steps = cursor.steps(ranges, lambda: unparsed.trailer is not None)
        header = cast(LocatedSegment, next(steps)[1])
        header_row = self._table.rows[0]
        self._set(self.message, header_row, self._read(header, header_row))
        for move, step in steps:
            self._number += 1
            if move is None:
                self._add_stray(cast(LocatedSegment, step))
                continue
            self._report_pending()
            if self._missing or move.missing:
                self._missing = still_missing(self._missing, move)
            if isinstance(step, ValidGroups):
                yield move, step.groups
                self._add_valid_groups(step, move.depth)
                continue
            yield move, []
            if move.missing and (located := step or unparsed.trailer):
                self._report_missing(located, move)
            if step and move.target:
                self._add_placed(step, move.target, move)
        self._report_pending()
        if unparsed.truncated_segment:
            self._add_unplaced(unparsed.truncated_segment)
        self._leftovers.placeholders = list(self._placeholders.values())
        if self._leftovers:
            self.message._kept = self._leftovers

    def _add_valid_groups(self, valid: ValidGroups, depth: int) -> None:
        """Adds groups that the fast path read, and checks their codes and dates.

        A valid move always follows them, so nothing needs their last segment as `_previous`.
        """
        del self.open[depth + 1 :]
        row = cast(TableRow, valid.level.row)
        if row.part.max > 1:
            getattr(self.open[depth], row.part.attr).extend(valid.groups)
        else:
            self._set(self.open[depth], row, *valid.groups)
        first = valid.starts[0]
        if self._unparsed.checks_codes_and_dates:
            for group, start in zip(valid.groups, valid.starts):
                for index, inner, segment in valid.level.segments_to_check(group):
                    number = self._number + start + index - first
                    for issue in check_codes_and_dates(segment):
                        located = valid.parser.located(start + index)
                        self._unparsed.report(located, issue, number, inner.path)
        self._number += valid.starts[-1] - first - 1
        self._typed_count += valid.starts[-1] - first

    def _report_missing(self, located: LocatedSegment, move: Move) -> None:
        """Reports the mandatory rows that a move skips, at the segment that follows them."""
        for row in move.missing:
            first = row.first_segment
            what = f"{first.tag} {first.part.name}"
            if row.children:
                what = f"group {row.part.id}, which starts with {what},"
            message = f"{what} is mandatory, and is missing after {self._previous_tag}"
            issue = Issue("missing-segment", message)
            self._unparsed.report(located, issue, self._number, first.path)

    def _add_placed(self, located: LocatedSegment, row: TableRow, move: Move) -> None:
        """Adds a segment at its row, closing and opening groups as its move says."""
        depth = move.depth
        part = row.chain[depth].part
        if move.overflows:
            times = "once" if part.max == 1 else f"{part.max} times"
            issue = Issue("too-many-repeats", f"{part.id} may occur only {times} here")
            self._unparsed.report(located, issue, self._number, row.path)
        if self._overflow_depth is not None and depth <= self._overflow_depth:
            self._overflow_depth = None
        if self._overflow_depth is None and move.repeats and part.max == 1:
            self._overflow_depth = depth
        if self._overflow_depth is not None:
            self._add_unplaced(located)  # the field is no list, and is taken
            return
        del self.open[depth + 1 :]
        for level in row.chain[depth:-1]:
            has_trigger = level.first_segment is row and row.part.max == 1
            group = blank(level.part.cls, self._placeholders, skip=int(has_trigger))
            self._set(self.open[-1], level, group)
            self.open.append(group)
        self._set(self.open[-1], row, self._read(located, row))

    def _add_stray(self, located: LocatedSegment) -> None:
        """Keeps and reports a segment that has no row, or is a fragment of the one before."""
        tag = self._add_unplaced(located)
        if located.is_junk:
            return
        unparsed = self._unparsed
        tags = self._table.tags
        name = self.message._layout.id
        issue = stray_issue(tag, self._previous_tag, unparsed.dialect, tags, name)
        is_tag = TAG.fullmatch(tag) is not None
        if is_tag:
            # It may be a fragment only if the trailer did not count it as a segment.
            may_belong = unparsed.surplus() > self.rejoined and not located.starts_line
        else:
            may_belong = not is_junk_and_tag(tag, tags)
        if may_belong and self._pending and self._pending.rejoin(located):
            if is_tag:
                self.rejoined += 1
            if self._pending.fragments > 2:
                return  # one finding for a segment is enough
            issue = bad_tag(tag, self._previous_tag, unparsed.dialect)
            is_tag = False
        else:
            self._report_pending()
        groups = "".join(f"{group._layout.id}/" for group in self.open[1:])
        path = groups + tag if is_tag else None
        late = next((row for row in self._missing if row.tag == tag), None)
        if late and path:
            self._missing = tuple(row for row in self._missing if row is not late)
            issue = as_late(issue, path, late.path, unparsed.findings)
        unparsed.report(located, issue, self._number, path)

    def _report_pending(self) -> None:
        if last := self._pending:
            self._pending = None
            for issue in last.issues:
                self._unparsed.report(last.located, issue, last.number, last.row.path)

    def _set(self, parent: Node, row: TableRow, node: Node) -> None:
        """Puts a segment or group into its parent's field, in place of any placeholder."""
        part = row.part
        if part.max > 1:
            getattr(parent, part.attr).append(node)
            return
        if part.required and self._placeholders:
            self._drop_placeholders(getattr(parent, part.attr, None))
        setattr(parent, part.attr, node)

    def _drop_placeholders(self, replaced: object) -> None:
        if isinstance(replaced, Segment):
            del self._placeholders[id(replaced)]
        elif isinstance(replaced, Node):
            for child in replaced._layout.fields_of(replaced):
                self._drop_placeholders(child)

    def _read(self, located: LocatedSegment, row: TableRow) -> Segment:
        """Returns the typed segment, and leaves its issues pending."""
        cls = cast("type[Segment]", row.part.cls)
        issues: list[Issue] = []
        try:
            if self._number == 1 and not self._unparsed.header_suits_version:
                raise Irregular
            segment = self._cursor.segment(cls, located.text)
        except Irregular:
            dialect = self._unparsed.dialect
            leftovers = self._leftovers
            segment, issues = read_carefully(cls, located.text, dialect, leftovers)
        issues += check_group_number(row, segment)
        if self._unparsed.checks_codes_and_dates:
            issues += check_codes_and_dates(segment)
        self._pending = _PendingIssues(located, row, self._number, issues, located.text)
        if self._observer:
            self._observer(located, row)
        self._previous = segment
        self._previous_tag = row.tag
        self._typed_count += 1
        return segment

    def _add_unplaced(self, located: LocatedSegment) -> str:
        """Keeps a segment untyped among the leftovers, and returns its tag."""
        segment = raw_segment(located.text, self._unparsed.dialect)
        unplaced = Unplaced(segment, self._previous, self._typed_count)
        self._leftovers.unplaced.append(unplaced)
        if self._observer and located is not self._unparsed.truncated_segment:
            self._observer(located, None)
        return segment.tag
