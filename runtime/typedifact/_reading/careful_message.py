"""The careful reading of a message: every fault reported, every segment kept."""

from collections.abc import Callable, Iterable, Iterator
from typing import Generic, TypeVar, cast

from .._model.kept import Kept, Unplaced
from .._model.layout import Node, Segment, blank
from .._model.message import TypedMessage
from .._rules.meaning import check_meaning
from .._rules.placement import Move, Placement, Row, table_of
from .._rules.tags import stray_issue
from .._scanning.blocks import Spot
from .._scanning.frames import Frame
from .._syntax.findings import Issue
from .._syntax.plain import SEGMENT, TAG, Irregular, tag_of
from .._syntax.raw import raw_segment
from .careful_segment import read_carefully
from .fast import CODECS, Cursor

M = TypeVar("M", bound=TypedMessage)

Observer = Callable[[Spot, Row | None], None]
"""Told of each segment of a message, with its row if it has one."""


class Builder(Generic[M]):
    """Fills a message one segment at a time, whatever is wrong with them."""

    def __init__(
        self,
        cls: type[M],
        frame: Frame,
        observer: Observer | None = None,
    ) -> None:
        self._frame, self._observer = frame, observer
        self._table = table_of(cls._layout)
        self._cursor = Cursor([SEGMENT], frame.dialect)
        self._kept = Kept()
        self._placeholders: dict[int, Segment] = {}
        self.message = blank(cls, self._placeholders, skip=1)
        self.open: list[Node] = [self.message]
        """The message, then each group around the latest segment."""
        self._overflow_depth: int | None = None
        self._number = self._typed = 0
        self._previous_tag = ""
        self._previous: Segment

    def steps(self, spots: Iterable[Spot]) -> Iterator[Move]:
        """Place the segments, pausing before each move so that a caller can step in."""
        frame, spots = self._frame, iter(spots)
        header = self._table.rows[0]
        self._number = 1
        self._set(self.message, header, self._read(next(spots), header))
        tagged = ((tag_of(spot.text), spot) for spot in spots)
        for spot, placement in self._table.place(
            tagged, lambda: frame.trailer is not None
        ):
            self._number += 1
            if placement.move:
                yield placement.move
                self._report_missing(spot or frame.trailer, placement.move)
            if spot:
                self._take(spot, placement)
        if frame.cut:
            self._keep(frame.cut)
        self._kept.placeholders = list(self._placeholders.values())
        if self._kept:
            self.message._kept = self._kept

    def _report_missing(self, spot: Spot | None, move: Move) -> None:
        for row in move.missing:
            first = row.first_segment
            what = f"{first.tag} {first.part.name}"
            if row.children:
                what = f"group {row.part.id}, which starts with {what},"
            message = f"{what} is mandatory, and is missing after {self._previous_tag}"
            if spot:
                self._frame.report(
                    spot, Issue("missing-segment", message), self._number, first.path
                )

    def _take(self, spot: Spot, placement: Placement) -> None:
        move = placement.move
        if move is None or move.target is None:
            tag = self._keep(spot)
            name = self.message._layout.id
            known = tag in self._table.tags
            issue = stray_issue(
                tag, self._previous_tag, self._frame.dialect, known, name
            )
            groups = "".join(f"{group._layout.id}/" for group in self.open[1:])
            self._frame.report(
                spot, issue, self._number, groups + tag if TAG.fullmatch(tag) else None
            )
            return
        row, depth = move.target, move.depth
        turn = row.chain[depth].part
        if placement.overflows:
            times = "once" if turn.max == 1 else f"{turn.max} times"
            issue = Issue("too-many-repeats", f"{turn.id} may occur only {times} here")
            self._frame.report(spot, issue, self._number, row.path)
        if self._overflow_depth is not None and depth <= self._overflow_depth:
            self._overflow_depth = None
        if self._overflow_depth is None and move.repeats and turn.max == 1:
            self._overflow_depth = (
                depth  # the field holds one, so the extra one is kept aside
            )
        if self._overflow_depth is not None:
            self._keep(spot)
            return
        del self.open[depth + 1 :]
        for level in row.chain[depth:-1]:
            has_trigger = level.first_segment is row and row.part.max == 1
            group = blank(level.part.cls, self._placeholders, skip=int(has_trigger))
            self._set(self.open[-1], level, group)
            self.open.append(group)
        self._set(self.open[-1], row, self._read(spot, row))

    def _set(self, parent: Node, row: Row, node: Node) -> None:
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

    def _read(self, spot: Spot, row: Row) -> Segment:
        cls, segment = cast("type[Segment]", row.part.cls), None
        issues: list[Issue] = []
        if self._number > 1:
            try:
                segment = CODECS[cls].read(spot.text, self._cursor)
            except Irregular:
                segment = None
        if segment is None:
            segment, issues = read_carefully(
                cls, spot.text, self._frame.dialect, self._kept
            )
        if self._frame.findings.policy.checks_meaning:
            issues += check_meaning(segment)
        for issue in issues:
            self._frame.report(spot, issue, self._number, row.path)
        if self._observer:
            self._observer(spot, row)
        self._previous, self._previous_tag = segment, row.tag
        self._typed += 1
        return segment

    def _keep(self, spot: Spot) -> str:
        segment = raw_segment(spot.text, self._frame.dialect)
        self._kept.unplaced.append(Unplaced(segment, self._previous, self._typed))
        if self._observer and spot is not self._frame.cut:
            self._observer(spot, None)
        return segment.tag
