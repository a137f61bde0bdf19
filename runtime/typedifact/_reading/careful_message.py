"""The careful reading of a message: every fault reported, every segment kept."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Generic, TypeVar, cast

from .._model.layout import Group, Node, Segment, blank
from .._model.leftovers import Leftovers, Unplaced
from .._model.message import TypedMessage
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.table import Move, TableRow, still_missing, table_of
from .._rules.tags import bad_tag, is_junk_and_tag, stray_issue
from .._scanning.blocks import LocatedSegment, SegmentRange
from .._scanning.unparsed import UnparsedMessage
from .._syntax.findings import Issue
from .._syntax.plain import TAG, Irregular, escape
from .._syntax.raw import raw_segment
from .careful_segment import read_carefully
from .dispatch import is_usual_header
from .generated_support import NO_TEXTS, Cursor
from .valid_groups import SegmentCursor, ValidGroups

M = TypeVar("M", bound=TypedMessage)

_MOST_PIECES = 8

Observer = Callable[[LocatedSegment, TableRow | None], None]
"""Told of each segment of a message, with its row if it has one."""


@dataclass(slots=True)
class _Held:
    """A segment's issues, held back until it is clear that an apostrophe did not cut it short."""

    located: LocatedSegment
    row: TableRow
    number: int
    issues: list[Issue]
    text: str
    pieces: int = 1

    def rejoin(self, piece: LocatedSegment) -> bool:
        """Whether `piece` fits as more of this segment. If so, what that cures is forgotten."""
        dialect = self.located.block.dialect
        if self.pieces > _MOST_PIECES:
            return False
        text = self.text + escape(dialect.separators.terminator) + piece.text
        cls = cast("type[Segment]", self.row.part.cls)
        remaining = {
            _key(issue) for issue in read_carefully(cls, text, dialect, Leftovers())[1]
        }
        if not remaining <= {_key(issue) for issue in self.issues}:
            return False
        self.issues = [issue for issue in self.issues if _key(issue) in remaining]
        self.text, self.pieces = text, self.pieces + 1
        return True


def _key(issue: Issue) -> tuple[str, int | None, int | None]:
    return issue.code, issue.element, issue.component


class Builder(Generic[M]):
    """Fills a message one segment at a time, whatever is wrong with them."""

    def __init__(
        self,
        cls: type[M],
        unparsed: UnparsedMessage,
        observer: Observer | None = None,
    ) -> None:
        self._unparsed, self._observer = unparsed, observer
        self._table = table_of(cls._layout)
        self._cursor = Cursor(NO_TEXTS, unparsed.dialect)
        self._kept = Leftovers()
        self._placeholders: dict[int, Segment] = {}
        self.message = blank(cls, self._placeholders, skip=1)
        self.open: list[Node] = [self.message]
        """The message, then each group around the latest segment."""
        self._overflow_depth: int | None = None
        self._number = self._typed = 0
        self._previous_tag = ""
        self._previous: Segment
        self._held: _Held | None = None
        self._missing: tuple[TableRow, ...] = ()
        """The mandatory segments that the open groups lack."""
        self.rejoined = 0
        """How many pieces of values looked like segments, and were counted as such."""

    def steps(
        self,
        runs: Iterable[SegmentRange],
        may_leap: Callable[[TableRow], bool] = lambda _: True,
    ) -> Iterator[tuple[Move, list[Group]]]:
        """Place the segments, pausing before each move so that a caller can step in.

        A move comes with the sound groups that it opens, if they were read in one leap.
        """
        unparsed, header = self._unparsed, self._table.rows[0]
        stepper = SegmentCursor(
            self.message._layout,
            lambda row: self._overflow_depth is None
            and not self._observer
            and may_leap(row),
        )
        steps = stepper.steps(runs, lambda: unparsed.trailer is not None)
        self._number = 1
        self._set(
            self.message,
            header,
            self._read(cast(LocatedSegment, next(steps)[1]), header),
        )
        for move, step in steps:
            self._number += 1
            if move is None:
                self._stray(cast(LocatedSegment, step))
                continue
            self._release_held()
            if self._missing or move.missing:
                self._missing = still_missing(self._missing, move)
            if isinstance(step, ValidGroups):
                yield move, step.groups
                self._land(step, move.depth)
                continue
            yield move, []
            if move.missing:
                self._report_missing(step or unparsed.trailer, move)
            if step and move.target:
                self._take(step, move.target, move)
        self._release_held()
        if unparsed.cut:
            self._keep(unparsed.cut)
        self._kept.placeholders = list(self._placeholders.values())
        if self._kept:
            self.message._kept = self._kept

    def _land(self, leap: ValidGroups, depth: int) -> None:
        """A clean move always follows, so nothing needs the leap's last segment."""
        del self.open[depth + 1 :]
        first, row = leap.starts[0], cast(TableRow, leap.level.row)
        if row.part.max > 1:
            getattr(self.open[depth], row.part.attr).extend(leap.groups)
        else:
            self._set(self.open[depth], row, *leap.groups)
        for group, start in (
            zip(leap.groups, leap.starts)
            if self._unparsed.checks_codes_and_dates
            else ()
        ):
            for index, inner, segment in leap.level.segments_to_check(group):
                number = self._number + start + index - first
                for issue in check_codes_and_dates(segment):
                    located = leap.run.located(start + index)
                    self._unparsed.report(located, issue, number, inner.path)
        self._number += leap.starts[-1] - first - 1
        self._typed += leap.starts[-1] - first

    def _report_missing(self, located: LocatedSegment | None, move: Move) -> None:
        for row in move.missing:
            first = row.first_segment
            what = f"{first.tag} {first.part.name}"
            if row.children:
                what = f"group {row.part.id}, which starts with {what},"
            message = f"{what} is mandatory, and is missing after {self._previous_tag}"
            if located:
                self._unparsed.report(
                    located, Issue("missing-segment", message), self._number, first.path
                )

    def _take(self, located: LocatedSegment, row: TableRow, move: Move) -> None:
        depth = move.depth
        turn = row.chain[depth].part
        if move.overflows:
            times = "once" if turn.max == 1 else f"{turn.max} times"
            issue = Issue("too-many-repeats", f"{turn.id} may occur only {times} here")
            self._unparsed.report(located, issue, self._number, row.path)
        if self._overflow_depth is not None and depth <= self._overflow_depth:
            self._overflow_depth = None
        if self._overflow_depth is None and move.repeats and turn.max == 1:
            self._overflow_depth = (
                depth  # the field holds one, so the extra one is kept aside
            )
        if self._overflow_depth is not None:
            self._keep(located)
            return
        del self.open[depth + 1 :]
        for level in row.chain[depth:-1]:
            has_trigger = level.first_segment is row and row.part.max == 1
            group = blank(level.part.cls, self._placeholders, skip=int(has_trigger))
            self._set(self.open[-1], level, group)
            self.open.append(group)
        self._set(self.open[-1], row, self._read(located, row))

    def _stray(self, located: LocatedSegment) -> None:
        tag, tags, dialect = (
            self._keep(located),
            self._table.tags,
            self._unparsed.dialect,
        )
        if located.is_junk:
            return
        issue = stray_issue(
            tag, self._previous_tag, dialect, tags, self.message._layout.id
        )
        is_tag = TAG.fullmatch(tag) is not None
        if is_tag:
            may_belong = (
                self._unparsed.surplus() > self.rejoined and not located.starts_line
            )
        else:
            may_belong = not is_junk_and_tag(tag, tags)
        if may_belong and self._held and self._held.rejoin(located):
            self.rejoined += is_tag
            if self._held.pieces > 2:
                return
            issue, is_tag = bad_tag(tag, self._previous_tag, dialect), False
        else:
            self._release_held()
        groups = "".join(f"{group._layout.id}/" for group in self.open[1:])
        path = groups + tag if is_tag else None
        self._unparsed.report(
            located, self._as_late(issue, tag, path), self._number, path
        )

    def _as_late(self, issue: Issue, tag: str, path: str | None) -> Issue:
        """Makes one finding of a mandatory segment that was missing and now comes too late."""
        findings = self._unparsed.findings
        row = next((row for row in self._missing if row.tag == tag), None)
        if not (row and path) or findings.policy.severity(issue.code, path) != "error":
            return issue
        self._missing = tuple(other for other in self._missing if other is not row)
        for said in reversed(findings.kept):
            if (said.code, said.path) == ("missing-segment", row.path):
                findings.discard(said)
                place = f"it is mandatory before segment {said.segment_number}"
                return issue._replace(message=f"{issue.message}; {place}")
        return issue

    def _release_held(self) -> None:
        if held := self._held:
            self._held = None
            for issue in held.issues:
                self._unparsed.report(held.located, issue, held.number, held.row.path)

    def _set(self, parent: Node, row: TableRow, node: Node) -> None:
        part = row.part
        if part.max > 1:
            getattr(parent, part.attr).append(node)
            return
        if part.required and self._placeholders:
            self._forget(getattr(parent, part.attr, None))
        setattr(parent, part.attr, node)

    def _forget(self, placeholder: object) -> None:
        if isinstance(placeholder, Segment):
            del self._placeholders[id(placeholder)]
        elif isinstance(placeholder, Node):
            for child in placeholder._layout.fields_of(placeholder):
                self._forget(child)

    def _read(self, located: LocatedSegment, row: TableRow) -> Segment:
        cls, segment = cast("type[Segment]", row.part.cls), None
        issues: list[Issue] = []
        if self._number > 1 or is_usual_header(self._unparsed):
            try:
                segment = self._cursor.segment(cls, located.text)
            except Irregular:
                segment = None
        if segment is None:
            segment, issues = read_carefully(
                cls, located.text, self._unparsed.dialect, self._kept
            )
        if self._unparsed.checks_codes_and_dates:
            issues += check_codes_and_dates(segment)
        self._held = _Held(located, row, self._number, issues, located.text)
        if self._observer:
            self._observer(located, row)
        self._previous, self._previous_tag = segment, row.tag
        self._typed += 1
        return segment

    def _keep(self, located: LocatedSegment) -> str:
        segment = raw_segment(located.text, self._unparsed.dialect)
        self._kept.unplaced.append(Unplaced(segment, self._previous, self._typed))
        if self._observer and located is not self._unparsed.cut:
            self._observer(located, None)
        return segment.tag
