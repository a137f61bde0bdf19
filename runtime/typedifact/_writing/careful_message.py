"""Writes a message on the careful path, which reports every fault and puts leftovers back."""

from collections import defaultdict

from .._model.layout import Layout, Node, Segment, blank, walk
from .._model.leftovers import Leftovers, Unplaced
from .._model.message_data import MessageData, TypedMessage, UntypedMessage
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.group_numbers import check_group_number
from .._rules.levels import level_of
from .._rules.locating import finding_in
from .._rules.message_header import check_identifier, check_raw_header, unknown_message
from .._rules.placing import rows_for
from .._rules.table import TableRow, table_of
from .._rules.tags import as_late, bad_tag, stray_issue
from .._syntax.errors import UsageError
from .._syntax.findings import Issue
from .._syntax.plain import SEGMENT, TAG, Irregular
from .._syntax.raw import elements_of
from .careful_segment import CarefulSegmentWriter
from .dispatch import plain_of
from .segment_buffer import SegmentBuffer
from .values import contents, wrong_type


def write_carefully(buffer: SegmentBuffer, message: MessageData) -> None:
    """Adds a message and its trailer to the buffer, with all their findings."""
    if isinstance(message, UntypedMessage):
        _write_untyped(buffer, message)
    else:
        _MessageWriter(buffer, message).write()
    buffer.add_trailer(message._trailer)


def _write_untyped(buffer: SegmentBuffer, message: UntypedMessage) -> None:
    if not message.segments or message.segments[0].tag not in ("UNH", "UIH"):
        raise UsageError("the segments of a RawMessage must start with UNH or UIH")
    buffer.reference = message.reference
    header, *rest = message.segments
    unknown = unknown_message(message.identifier, message._advice)
    buffer.add_raw(header, [unknown, *check_raw_header(elements_of(header))])
    previous = header.tag
    for segment in rest:
        if TAG.fullmatch(segment.tag):
            previous = segment.tag
            buffer.add_raw(segment, [])
        else:
            issue = bad_tag(segment.tag, previous, buffer.target.dialect)
            buffer.add_raw(segment, [issue])


class _MessageWriter:
    """Adds a typed message to a buffer, in the order of its table."""

    def __init__(self, buffer: SegmentBuffer, message: TypedMessage) -> None:
        self._buffer = buffer
        self._message = message
        self._table = table_of(message._layout)
        self._segments = CarefulSegmentWriter(buffer, message._kept)
        self._typed_count = 0
        self._checks_positions = buffer.warnings and message._has_collision
        self._paths: list[tuple[int, str]] = []
        """The index in the buffer and the path of each typed segment."""
        self._placeholders: set[int] = set()
        self._with_leftovers: set[int] = set()
        """The ids of the segments of which lenient reading kept more than their fields."""
        self._after: dict[int, list[Unplaced]] = defaultdict(list)
        """Unplaced segments, by the id of the typed segment that they follow."""
        self._orphans: list[Unplaced] = []
        """Unplaced segments whose typed segment has left the message; the first is last."""
        self._missing: list[TableRow] = []
        """The mandatory segments that the open groups lack."""

    def write(self) -> None:
        buffer = self._buffer
        message = self._message
        part = message._layout.parts[0]
        if not isinstance(header := message._header(), part.cls):
            buffer.report(wrong_type(message, part, header), path=part.id)
            return
        buffer.reference = str(message.reference)
        if issue := check_identifier(
            message.identifier, type(message), any_release=message._is_stand_in()
        ):
            buffer.report(issue, path=part.id)
        if message._kept:
            self._index_leftovers(message._kept)
        self._add_rows(message, self._table.rows)
        self._add_unplaced(self._orphans[::-1], "", "the last segment")
        if self._checks_positions and not buffer.findings.has_errors:
            check_positions(buffer, message._layout, self._paths)

    def _index_leftovers(self, leftovers: Leftovers) -> None:
        self._placeholders = {id(segment) for segment in leftovers.placeholders}
        self._with_leftovers = {
            *self._placeholders,
            *(id(unplaced.after) for unplaced in leftovers.unplaced),
            *(id(surplus.segment) for surplus in leftovers.surplus),
            *(id(segment) for segment, _ in leftovers.unreleased),
        }
        absent = {id(unplaced.after) for unplaced in leftovers.unplaced}
        for _, segment in walk(self._message):
            if not absent:
                break
            absent.discard(id(segment))
        for unplaced in leftovers.unplaced:
            if id(unplaced.after) not in absent:
                self._after[id(unplaced.after)].append(unplaced)
            else:
                self._orphans.append(unplaced)
        self._orphans.reverse()

    def _add_rows(self, node: Node, rows: list[TableRow]) -> None:
        """Adds the fields of the message or of a group."""
        for row, value in zip(rows, node._layout.fields_of(node)):
            part = row.part
            if not part.required and (value is None or (part.max > 1 and not value)):
                continue
            issues: list[Issue] = []
            items = contents(node, part, issues)
            if issues:
                self._buffer.report(issues[0], path=row.path)
            elif not items and part.required:
                self._report_missing(row)
            for count, item in enumerate(items, 1):
                if count == part.max + 1:
                    issue = overfull_row(row, len(items))
                    self._buffer.report(issue, path=row.first_segment.path)
                if not isinstance(item, part.cls):
                    self._buffer.report(wrong_type(node, part, item), path=row.path)
                elif isinstance(item, Segment):
                    self._add_segment(item, row)
                elif not self._add_if_valid(item, row):
                    self._add_rows(item, row.children)
                    self._missing = [r for r in self._missing if row not in r.chain]

    def _add_if_valid(self, group: Node, row: TableRow) -> bool:
        """Adds a group on the fast path if it is valid and has no leftovers; says if it did."""
        buffer = self._buffer
        level = level_of(self._message._layout, row)
        try:
            lenient = None if buffer.errors else buffer.target
            plain, count = plain_of(level, group, lenient)
        except Irregular:
            return False
        if self._orphans or not buffer.accepts(plain):
            return False
        ids = self._with_leftovers
        if ids and level.segments_to_check(group, ids, codes_and_dates=False):
            return False
        if self._checks_positions:
            placed = level.segments(group)
            self._paths += [(len(buffer.texts) + n, row.path) for n, row, _ in placed]
        texts = plain.split(SEGMENT)
        added = 0
        to_check = level.segments_to_check(group) if buffer.warnings else ()
        for index, inner, segment in to_check:
            for issue in check_codes_and_dates(segment):
                buffer.texts += texts[added:index]  # the buffer's length numbers it
                added = index
                buffer.report(issue, texts[index], inner.path)
        buffer.texts += texts[added:count]
        self._typed_count += count
        return True

    def _report_missing(self, row: TableRow) -> None:
        self._buffer.report(missing_row(row), path=row.first_segment.path)
        if row.index and not row.children:
            self._missing.append(row)

    def _add_segment(self, segment: Segment, row: TableRow) -> None:
        """Adds a typed segment, and the unplaced ones that followed it when it was read."""
        is_placeholder = id(segment) in self._placeholders
        if is_placeholder and segment == blank(type(segment), {}):
            self._report_missing(row)
        else:
            self._paths.append((len(self._buffer.texts), row.path))
            issues = check_group_number(row, segment)
            self._segments.add(segment, row.path, found=issues)
            self._typed_count += 1
        following = self._after.pop(id(segment), [])
        while self._orphans and self._orphans[-1].position <= self._typed_count:
            following.append(self._orphans.pop())
        if following:
            self._add_unplaced(following, row.path.removesuffix(row.tag), row.tag)

    def _add_unplaced(self, strays: list[Unplaced], prefix: str, previous: str) -> None:
        """Adds segments that have no row, after the tag `previous` in the group at `prefix`."""
        dialect = self._buffer.target.dialect
        name = self._message._layout.id
        for stray in strays:
            tag = stray.segment.tag
            issue = stray_issue(tag, previous, dialect, self._table.tags, name)
            path = prefix + tag if TAG.fullmatch(tag) else None
            late = next((row for row in self._missing if row.tag == tag), None)
            if late and path:
                self._missing.remove(late)
                issue = as_late(issue, path, late.path, self._buffer.findings)
            self._buffer.add_raw(stray.segment, [issue], path)


def missing_row(row: TableRow) -> Issue:
    """Returns the issue of a mandatory segment or group that is not there."""
    part = row.part
    what = f"group {part.id}" if row.children else f"{part.id} {part.name}"
    return Issue(
        "missing-segment", f"{what} ({part.attr}) is mandatory, and is missing"
    )


def overfull_row(row: TableRow, count: int) -> Issue:
    """Returns the issue of a segment or group that occurs more often than its row allows."""
    message = f"{row.part.id} occurs {count} times; expected at most {row.part.max}"
    return Issue("too-many-repeats", message)


def check_positions(
    buffer: SegmentBuffer, layout: Layout, paths: list[tuple[int, str]]
) -> None:
    """Warns if a reader would put a segment somewhere else than where it is now.

    That takes a collision: a table in which one tag fits two rows at the same point.
    `paths` has the index in the buffer and the path of each segment, from the header on.
    """
    rows = rows_for(layout, (path[-3:] for _, path in paths[1:]))
    for (index, path), row in zip(paths[1:], rows):
        if row is None or row.path != path:
            text = f"the table has a collision here: {path} will be read as {row.path if row else 'out of place'}"
            issue = Issue("ambiguous-position", text)
            plain = buffer.texts[index]
            dialect = buffer.target.dialect
            buffer.findings.add(
                finding_in(plain, issue, dialect, buffer.reference, index + 1, path)
            )
            return
