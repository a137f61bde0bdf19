"""The careful writing of a message: every fault reported, everything kept put back."""

from collections import defaultdict
from dataclasses import dataclass

from .._messages.message import AnyMessage, Message, RawMessage
from .._model.kept import Kept, Surplus, Unplaced
from .._model.layout import Layout, Node, Part, Segment, blank, trigger_tag, walk
from .._reading.fast import CODECS
from .._rules.code_lists import check_codes
from .._rules.elements import check_segment
from .._rules.identity import check_raw_header, unknown_message, wrong_message
from .._rules.locating import finding_in
from .._rules.placement import table_of
from .._rules.tags import bad_tag, stray_issue
from .._syntax.charsets import can_encode
from .._syntax.dialect import BARE, Dialect
from .._syntax.errors import UsageError, refusal
from .._syntax.findings import Finding, Issue, errors_in
from .._syntax.plain import (
    REPEAT,
    SEGMENT,
    TAG,
    Elements,
    Irregular,
    join_segment,
    put_value,
    split_segment,
    trimmed,
    value_at,
)
from .._syntax.raw import RawSegment, elements_of
from .._syntax.tally import Tally
from .._syntax.trailers import check_trailer_shape, make_trailer, trailer_of
from .values import (
    UNWRITABLE,
    check_characters,
    contents,
    segment_elements,
    wrong_type,
)


@dataclass(frozen=True, slots=True)
class Target:
    """Where text is going."""

    dialect: Dialect = BARE
    line_end: str = ""
    codec: str = "utf-8"
    charset: str | None = None


class Draft:
    """Collects segments in plain form, with everything that is wrong with them."""

    def __init__(self, target: Target, warnings: bool = False) -> None:
        self.findings = Tally()
        self.texts: list[str] = []
        self._target, self._warnings = target, warnings
        self._unwritable: list[Finding] = []
        self._reference: str | None = None
        self._fragments = self._typed = 0
        self._warned_of_characters = False
        self._placeholders: set[int] = set()
        self._surplus: dict[int, list[Surplus]] = defaultdict(list)
        self._unreleased: dict[int, list[int]] = defaultdict(list)
        self._after: dict[int, list[Unplaced]] = defaultdict(list)
        self._orphans: list[Unplaced] = []
        self._paths: list[tuple[int, str]] = []
        self._layout: Layout | None = None

    def text(self, strict: bool) -> str:
        if strict and self.findings.has_errors and not self._unwritable:
            advice = "Pass strict=False to write it as it stands."
            raise refusal(errors_in(self.findings.result()), advice)
        if self._unwritable:
            errors = errors_in(self.findings.result()) if strict else self._unwritable
            raise refusal(errors, "It cannot be written, not even with strict=False.")
        plain = "".join(text + SEGMENT for text in self.texts)
        return self._target.dialect.to_wire(plain, self._target.line_end)

    def report(
        self, issue: Issue, plain: str | None = None, path: str | None = None
    ) -> None:
        if issue.code == "outside-character-set":
            if self._warned_of_characters:
                return
            self._warned_of_characters = True
        admitted = self.findings.admits(issue.code)
        if admitted or (issue.code in UNWRITABLE and not self._unwritable):
            number = None if self._reference is None else len(self.texts) + 1
            finding = finding_in(
                plain, issue, self._target.dialect, self._reference, number, path
            )
            if admitted:
                self.findings.kept.append(finding)
            if issue.code in UNWRITABLE:
                self._unwritable.append(finding)

    def add(
        self,
        elements: Elements,
        issues: list[Issue],
        layout: Layout | None = None,
        path: str | None = None,
    ) -> None:
        target = self._target
        issues = [
            *issues,
            *check_characters(
                elements, layout, target.dialect, target.codec, target.charset
            ),
        ]
        plain = join_segment(elements, layout.repeatable if layout else frozenset())
        for issue in issues:
            self.report(issue, plain, path)
        self.texts.append(plain)

    def add_raw(
        self, segment: RawSegment, issues: list[Issue], path: str | None = None
    ) -> None:
        self._fragments += not TAG.fullmatch(segment.tag)
        self.add(trimmed(elements_of(segment)), issues, path=path)

    def keep(self, kept: Kept) -> None:
        self._placeholders = {id(segment) for segment in kept.placeholders}
        for surplus in kept.surplus:
            self._surplus[id(surplus.segment)].append(surplus)
        for segment, position in kept.unreleased:
            self._unreleased[id(segment)].append(position)

    def message(self, message: AnyMessage) -> None:
        if isinstance(message, RawMessage):
            self._raw_message(message)
        else:
            self._typed_message(message)
        header = split_segment(self.texts[0]) if self.texts else []
        if value_at(header, 0) in ("UNH", "UIH"):
            trailer = make_trailer(
                header, len(self.texts) + 1 - self._fragments, message._trailer
            )
            self.add(trailer, list(check_trailer_shape(trailer_of(header), trailer)))

    def _raw_message(self, message: RawMessage) -> None:
        if not message.segments or message.segments[0].tag not in ("UNH", "UIH"):
            raise UsageError("the segments of a RawMessage must start with UNH or UIH")
        self._reference = message.reference
        header, *rest = message.segments
        self.add_raw(
            header,
            [
                unknown_message(message.identifier),
                *check_raw_header(elements_of(header)),
            ],
        )
        previous = header.tag
        for segment in rest:
            if TAG.fullmatch(segment.tag):
                previous = segment.tag
                self.add_raw(segment, [])
            else:
                self.add_raw(
                    segment, [bad_tag(segment.tag, previous, self._target.dialect)]
                )

    def _typed_message(self, message: Message) -> None:
        header_part, self._layout = message._layout.parts[0], message._layout
        if not isinstance(message._header(), header_part.cls):
            self.report(
                wrong_type(message, header_part, message._header()), path=header_part.id
            )
            return
        self._reference = str(message.reference)
        if issue := wrong_message(message.identifier, type(message)):
            self.report(issue, path=header_part.id)
        if message._kept:
            self.keep(message._kept)
            present = {id(segment) for _, segment in walk(message)}
            for unplaced in message._kept.unplaced:
                anchored = id(unplaced.after) in present
                (self._after[id(unplaced.after)] if anchored else self._orphans).append(
                    unplaced
                )
            self._orphans.reverse()
        self._node(message, "")
        self._add_unplaced(self._orphans[::-1], "", "the last segment")
        if self._warnings and message._has_collision and not self.findings.has_errors:
            self._check_positions(message)

    def _node(self, node: Node, prefix: str) -> None:
        for part, value in zip(node._layout.parts, node._layout.fields_of(node)):
            if not part.required and (value is None or (part.max > 1 and not value)):
                continue
            issues: list[Issue] = []
            items, path = contents(node, part, issues), prefix + part.id
            if issues:
                self.report(issues[0], path=path)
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
                    self.report(Issue("too-many-repeats", message), path=first)
                if not isinstance(item, part.cls):
                    self.report(wrong_type(node, part, item), path=path)
                elif isinstance(item, Segment):
                    self._placed_segment(item, part, prefix)
                else:
                    self._node(item, path + "/")

    def _report_missing(self, part: Part, path: str) -> None:
        what = f"{part.id} {part.name}"
        if not issubclass(part.cls, Segment):
            what, path = f"group {part.id}", f"{path}/{trigger_tag(part.cls)}"
        message = f"{what} ({part.attr}) is mandatory, and is missing"
        self.report(Issue("missing-segment", message), path=path)

    def _placed_segment(self, segment: Segment, part: Part, prefix: str) -> None:
        path = prefix + part.id
        is_placeholder = id(segment) in self._placeholders
        if is_placeholder and segment == blank(type(segment), {}):
            self._report_missing(part, path)
        else:
            self._paths.append((len(self.texts), path))
            self.segment(segment, path)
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
            tag, layout = stray.segment.tag, self._layout
            known = layout is not None and tag in table_of(layout).tags
            issue = stray_issue(
                tag, previous, self._target.dialect, known, layout.id if layout else ""
            )
            self.add_raw(
                stray.segment, [issue], prefix + tag if TAG.fullmatch(tag) else None
            )

    def segment(self, segment: Segment, path: str) -> None:
        layout, dialect = segment._layout, self._target.dialect
        codes = list(check_codes(segment)) if self._warnings else []
        if plain := self._plainly_right(segment):
            for issue in codes:
                self.report(issue, plain, path)
            self.texts.append(plain)
            return
        elements, issues = segment_elements(segment, dialect)
        for surplus in self._surplus.get(id(segment), ()):
            put_value(
                elements,
                surplus.element,
                surplus.repetition,
                surplus.component,
                surplus.value,
            )
        mistyped = {issue.element for issue in issues}
        issues += [
            i
            for i in check_segment(layout, elements, dialect)
            if i.element is None or i.element not in mistyped
        ]
        if dialect.version >= 4 and dialect.repetition:
            for position in self._unreleased.get(id(segment), ()):
                if position < len(elements) and elements[position]:
                    elements[position] = _split_at(
                        elements[position][0], dialect.repetition
                    )
        self.add(elements, issues + codes, layout, path)

    def _plainly_right(self, segment: Segment) -> str | None:
        """The generated writer's text, if neither it nor the target has an objection."""
        target, codec = self._target, CODECS.get(type(segment))
        if (
            not (codec and self.texts)
            or id(segment) in self._surplus
            or id(segment) in self._unreleased
        ):
            return None
        try:
            plain: str = codec.write(segment)
            if REPEAT in plain or not target.dialect.separators.release:
                target.dialect.to_wire(
                    plain
                )  # these are the two ways in which it can fail
        except (Irregular, AttributeError, TypeError):
            return None
        narrow = self._warnings and target.charset in ("UNOA", "UNOB")
        return plain if not narrow and can_encode(plain, target.codec) else None

    def _check_positions(self, message: Message) -> None:
        """Warn if a reader would put a segment somewhere else than where it is now."""
        tagged = ((path[-3:], (index, path)) for index, path in self._paths[1:])
        for item, placement in table_of(message._layout).place(tagged):
            row = placement.move.target if placement.move else None
            if item and (row is None or row.path != item[1]):
                text = f"the table has a collision here: {item[1]} will be read as {row.path if row else 'out of place'}"
                issue, dialect = Issue("ambiguous-position", text), self._target.dialect
                self.findings.add(
                    finding_in(
                        self.texts[item[0]],
                        issue,
                        dialect,
                        self._reference,
                        item[0] + 1,
                        item[1],
                    )
                )
                return


def _split_at(components: list[str], separator: str) -> list[list[str]]:
    occurrences: list[list[str]] = [[]]
    for component in components:
        first, *rest = component.split(separator)
        occurrences[-1].append(first)
        occurrences += [[value] for value in rest]
    return occurrences
