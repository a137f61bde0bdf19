"""The careful writing of a message: every fault reported, everything kept put back."""

from collections import defaultdict

from .._model.layout import Node, Part, Segment, blank, trigger_tag, walk
from .._model.leftovers import Leftovers, Unplaced
from .._model.message import MessageData, TypedMessage, UntypedMessage
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.levels import level_of
from .._rules.locating import finding_in
from .._rules.message_header import check_identifier, check_raw_header, unknown_message
from .._rules.placing import rows_for
from .._rules.table import TableRow, table_of
from .._rules.tags import bad_tag, stray_issue
from .._syntax.errors import UsageError
from .._syntax.findings import Issue
from .._syntax.plain import SEGMENT, TAG, Irregular
from .._syntax.raw import elements_of
from .careful_segment import CarefulSegmentWriter
from .dispatch import plain_of
from .segment_buffer import SegmentBuffer
from .values import contents, wrong_type


def write_carefully(buffer: SegmentBuffer, message: MessageData) -> None:
    if isinstance(message, UntypedMessage):
        _untyped_message(buffer, message)
    else:
        _Walk(buffer, message).run()
    buffer.add_trailer(message._trailer)


def _untyped_message(buffer: SegmentBuffer, message: UntypedMessage) -> None:
    if not message.segments or message.segments[0].tag not in ("UNH", "UIH"):
        raise UsageError("the segments of a RawMessage must start with UNH or UIH")
    buffer.reference = message.reference
    header, *rest = message.segments
    buffer.add_raw(
        header,
        [
            unknown_message(message.identifier, message._advice),
            *check_raw_header(elements_of(header)),
        ],
    )
    previous = header.tag
    for segment in rest:
        if TAG.fullmatch(segment.tag):
            previous = segment.tag
            buffer.add_raw(segment, [])
        else:
            buffer.add_raw(
                segment, [bad_tag(segment.tag, previous, buffer.target.dialect)]
            )


class _Walk:
    """Goes through a typed message in the order of its table."""

    def __init__(self, buffer: SegmentBuffer, message: TypedMessage) -> None:
        self._buffer, self._message = buffer, message
        self._segments = CarefulSegmentWriter(buffer, message._kept)
        self._typed = 0
        self._checks_positions = buffer.warnings and message._has_collision
        self._paths: list[tuple[int, str]] = []
        self._placeholders: set[int] = set()
        self._special: set[int] = set()
        """The segments of which lenient reading kept more than their fields."""
        self._after: dict[int, list[Unplaced]] = defaultdict(list)
        self._orphans: list[Unplaced] = []
        """Unplaced segments whose anchor has left the message; the first is last."""

    def run(self) -> None:
        buffer, message = self._buffer, self._message
        part, header = message._layout.parts[0], message._header()
        if not isinstance(header, part.cls):
            buffer.report(wrong_type(message, part, header), path=part.id)
            return
        buffer.reference = str(message.reference)
        if issue := check_identifier(
            message.identifier, type(message), message._is_stand_in()
        ):
            buffer.report(issue, path=part.id)
        if message._kept:
            self._index(message._kept)
        self._node(message, table_of(message._layout).rows, "")
        self._add_unplaced(self._orphans[::-1], "", "the last segment")
        if self._checks_positions and not buffer.findings.has_errors:
            self._check_positions(message)

    def _index(self, kept: Leftovers) -> None:
        self._placeholders = {id(segment) for segment in kept.placeholders}
        self._special = {
            *self._placeholders,
            *(id(unplaced.after) for unplaced in kept.unplaced),
            *(id(surplus.segment) for surplus in kept.surplus),
            *(id(segment) for segment, _ in kept.unreleased),
        }
        present = (
            {id(segment) for _, segment in walk(self._message)}
            if kept.unplaced
            else set()
        )
        for unplaced in kept.unplaced:
            if id(unplaced.after) in present:
                self._after[id(unplaced.after)].append(unplaced)
            else:
                self._orphans.append(unplaced)
        self._orphans.reverse()

    def _node(self, node: Node, rows: list[TableRow], prefix: str) -> None:
        for row, value in zip(rows, node._layout.fields_of(node)):
            part = row.part
            if not part.required and (value is None or (part.max > 1 and not value)):
                continue
            issues: list[Issue] = []
            items, path = contents(node, part, issues), prefix + part.id
            if issues:
                self._buffer.report(issues[0], path=path)
            elif not items and part.required:
                self._report_missing(part, path)
            for count, item in enumerate(items, 1):
                if count == part.max + 1:
                    message = f"{part.id} occurs {len(items)} times; expected at most {part.max}"
                    first = (
                        path
                        if issubclass(part.cls, Segment)
                        else f"{path}/{trigger_tag(part.cls)}"
                    )
                    self._buffer.report(Issue("too-many-repeats", message), path=first)
                if not isinstance(item, part.cls):
                    self._buffer.report(wrong_type(node, part, item), path=path)
                elif isinstance(item, Segment):
                    self._placed_segment(item, part, prefix)
                elif not self._sound_group(item, row):
                    self._node(item, row.children, path + "/")

    def _sound_group(self, group: Node, row: TableRow) -> bool:
        """Add a group by the fast path, unless something in it needs care."""
        buffer, level = self._buffer, level_of(self._message._layout, row)
        try:
            plain, count = plain_of(level, group)
        except Irregular:
            return False
        if self._orphans or not buffer.takes(plain):
            return False
        if self._special and level.segments_to_check(
            group, self._special, meaning=False
        ):
            return False
        if self._checks_positions:
            placed = level.segments(group)
            self._paths += [(len(buffer.texts) + n, row.path) for n, row, _ in placed]
        texts, added = plain.split(SEGMENT), 0
        for index, inner, segment in (
            level.segments_to_check(group) if buffer.warnings else ()
        ):
            for issue in check_codes_and_dates(segment):
                buffer.texts += texts[added:index]
                added = index
                buffer.report(issue, texts[index], inner.path)
        buffer.texts += texts[added:count]
        self._typed += count
        return True

    def _report_missing(self, part: Part, path: str) -> None:
        what = f"{part.id} {part.name}"
        if not issubclass(part.cls, Segment):
            what, path = f"group {part.id}", f"{path}/{trigger_tag(part.cls)}"
        message = f"{what} ({part.attr}) is mandatory, and is missing"
        self._buffer.report(Issue("missing-segment", message), path=path)

    def _placed_segment(self, segment: Segment, part: Part, prefix: str) -> None:
        path = prefix + part.id
        is_placeholder = id(segment) in self._placeholders
        if is_placeholder and segment == blank(type(segment), {}):
            self._report_missing(part, path)
        else:
            self._paths.append((len(self._buffer.texts), path))
            self._segments.add(segment, path)
            self._typed += 1
        following = self._after.pop(id(segment), [])
        while self._orphans and self._orphans[-1].position <= self._typed:
            following.append(self._orphans.pop())
        if following:
            self._add_unplaced(following, prefix, part.id)

    def _add_unplaced(
        self, unplaced: list[Unplaced], prefix: str, previous: str
    ) -> None:
        for stray in unplaced:
            tag, layout = stray.segment.tag, self._message._layout
            issue = stray_issue(
                tag,
                previous,
                self._buffer.target.dialect,
                table_of(layout).tags,
                layout.id,
            )
            self._buffer.add_raw(
                stray.segment, [issue], prefix + tag if TAG.fullmatch(tag) else None
            )

    def _check_positions(self, message: TypedMessage) -> None:
        """Warn if a reader would put a segment somewhere else than where it is now."""
        paths = self._paths[1:]
        rows = rows_for(message._layout, (path[-3:] for _, path in paths))
        for (index, path), row in zip(paths, rows):
            if row is None or row.path != path:
                text = f"the table has a collision here: {path} will be read as {row.path if row else 'out of place'}"
                issue, dialect = (
                    Issue("ambiguous-position", text),
                    self._buffer.target.dialect,
                )
                self._buffer.findings.add(
                    finding_in(
                        self._buffer.texts[index],
                        issue,
                        dialect,
                        self._buffer.reference,
                        index + 1,
                        path,
                    )
                )
                return
