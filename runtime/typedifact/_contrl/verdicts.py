"""The CONTRL message: a verdict on each level of an interchange, from its findings."""

import re
from collections.abc import Collection, Iterator
from itertools import groupby, islice

from .._interchanges.contents import Container, FunctionalGroup
from .._interchanges.interchange import Interchange
from .._messages.message import AnyMessage, Message, RawMessage
from .._messages.registry import DEFAULT_PACKAGES, Registry
from .._model.layout import Part, Value
from .._rules.elements import OPTIONAL_IN_1
from .._syntax.dialect import LEVEL_A_4, Dialect
from .._syntax.errors import UsageError
from .._syntax.findings import Finding, errors_in
from .._syntax.plain import (
    SEGMENT,
    Elements,
    join_segment,
    put_value,
    trimmed,
    value_at,
)
from .._syntax.raw import BinaryObject, elements_of
from .._writing.values import segment_elements

# Syntax error codes (0085), by finding code. Anything else is 18, unspecified.
_ERROR_CODES = {
    "bad-date": "12",
    "bad-encoding": "21",
    "bad-tag": "15",
    "bad-value": "12",
    "broken-rule": "12",
    "duplicate-reference": "26",
    "empty-envelope": "32",
    "encoding-mismatch": "21",
    "lost-precision": "12",
    "lost-terminator": "22",
    "missing-segment": "13",
    "missing-value": "13",
    "mixed-envelope": "30",
    "needless-release": "22",
    "non-numeric-quantity": "37",
    "not-a-number": "37",
    "not-alphabetic": "37",
    "not-in-guide": "15",
    "number-form": "12",
    "other-release": "14",
    "outside-character-set": "21",
    "outside-message": "33",
    "repeated-header": "33",
    "run-on-line": "22",
    "segment-out-of-place": "15",
    "surrounding-text": "33",
    "too-long": "39",
    "too-many-components": "16",
    "too-many-elements": "16",
    "too-many-repeats": "35",
    "too-short": "40",
    "truncated": "13",
    "unknown-code": "12",
    "unknown-message": "14",
    "unknown-syntax": "2",
    "wrong-code": "12",
    "wrong-count": "29",
    "wrong-total": "12",
    "wrong-reference": "28",
}

_ABOUT_A_GROUP = re.compile("^SG[0-9]+ |^the group of ")
_REJECTED, _ACKNOWLEDGED = "4", "7"
_LEVEL_TAGS = {
    "UCI": ("UNB", "UNZ"),
    "UCF": ("UNG", "UNE"),
    "UCM": ("UNH", "UNT", "UNO", "UNP"),
}

_MOST_SEGMENTS, _MOST_ELEMENTS, _FARTHEST = 999, 99, 999
Fields = list[list[str]]


def is_contrl(message: AnyMessage) -> bool:
    return message.identifier.startswith("CONTRL:")


def _error_code(finding: Finding) -> str:
    if finding.code == "too-many-repeats" and _ABOUT_A_GROUP.search(finding.message):
        return "36"
    return _ERROR_CODES.get(finding.code, "18")


def _fitted(
    member: Value | Part,
    elements: Elements,
    position: int,
    optional: Collection[str] = (),
) -> list[str] | None:
    """An element of the subject, cut to fit the reply; None if a mandatory value is missing."""
    components = (
        elements[position][0] if position < len(elements) and elements[position] else []
    )
    texts = [*components, *[""] * len(member.values)]
    if not any(components):
        return None if member.required else []
    if any(
        value.required and not text and value.id not in optional
        for value, text in zip(member.values, texts, strict=False)
    ) and isinstance(member, Part):
        return None
    return [
        text[: value.length] for value, text in zip(member.values, texts, strict=False)
    ]


class Answer:
    def __init__(self, interchange: Interchange, version: int) -> None:
        self._interchange, self._version = interchange, version
        self._identifier = "CONTRL:4:1:UN" if version == 4 else "CONTRL:D:3:UN"
        cls = Registry(DEFAULT_PACKAGES).find(self._identifier)
        if cls is None:
            raise UsageError(f"the package unedifact has no {self._identifier}")
        _, uci, messages, groups = cls._layout.parts
        self._layouts = {
            "UCI": uci.cls._layout,
            "UCM": messages.cls._layout.parts[0].cls._layout,
            "UCF": groups.cls._layout.parts[0].cls._layout,
        }
        header = segment_elements(interchange.header)[0] if interchange.header else []
        subject = self._copy("UCI", header, (5, 2, 3))
        if subject is None:
            raise UsageError(
                "UNB lacks its sender, recipient or reference, so it cannot be answered"
            )
        self.subject = subject
        self.text = self._text()
        self.message: Message = cls.parse(self.text)

    def _text(self) -> str:
        body = self._envelope(
            "UCI", self.subject, self._interchange, self._interchange_errors()
        )
        segments = [("UNH", [["1"], self._identifier.split(":")]), *body]
        segments.append(("UNT", [[str(len(segments) + 1)], ["1"]]))
        plain = "".join(
            join_segment(trimmed([[[tag]], *([list(f)] for f in fields)])) + SEGMENT
            for tag, fields in segments
        )
        return Dialect(LEVEL_A_4, 4).to_wire(plain)

    def _copy(
        self, tag: str, header: Elements, positions: tuple[int, ...]
    ) -> Fields | None:
        members = self._layouts[tag].members
        fields = [
            _fitted(member, header, n, OPTIONAL_IN_1 if self._version == 1 else ())
            for member, n in zip(members, positions, strict=False)
        ]
        return (
            None
            if None in fields or not fields[0]
            else [field or [] for field in fields]
        )

    def _interchange_errors(self) -> list[Finding]:
        interchange = self._interchange
        # Wherever the input was cut, the interchange has lost its trailer.
        if any(error.code == "truncated" for error in errors_in(interchange.findings)):
            return [_CUT_OFF]
        in_groups = {id(f) for group in interchange.groups for f in group._findings}
        return [
            error for error in _own_errors(interchange) if id(error) not in in_groups
        ]

    def _position(self, finding: Finding) -> list[str]:
        """S011, where the tag counts as the first element."""
        if finding.element is None:
            return []
        numbers = [finding.element + 1, finding.component]
        if self._version == 4 and not finding.component:
            numbers.append(finding.repetition)  # S011 may not have both
        return [str(min(n, _FARTHEST)) if n else "" for n in numbers]

    def _verdict(self, tag: str, subject: Fields, error: Finding) -> tuple[str, Fields]:
        fields = [*subject, [_REJECTED], [_error_code(error)]]
        if error.tag and error.tag in _LEVEL_TAGS[tag]:
            fields.append([error.tag])
            if error.code not in ("wrong-count", "wrong-reference"):
                fields.append(self._position(error))
        return tag, fields

    def _envelope(
        self, tag: str, subject: Fields, envelope: Container, errors: list[Finding]
    ) -> list[tuple[str, Fields]]:
        """A level's verdict, then those of the levels below; rejection covers them all."""
        below: list[tuple[str, Fields]] = []
        for content in () if errors else envelope._contents():
            if isinstance(content, FunctionalGroup):
                answer = self._group(content)
            elif isinstance(content, AnyMessage) and not is_contrl(content):
                answer = self._message(content)
            elif isinstance(content, BinaryObject):
                answer = self._package(content)
            else:
                continue
            if isinstance(answer, Finding):
                errors = [answer]
                break
            below += answer
        if errors:
            return [self._verdict(tag, subject, errors[0])]
        return [(tag, [*subject, [_ACKNOWLEDGED]]), *below]

    def _group(self, group: FunctionalGroup) -> list[tuple[str, Fields]] | Finding:
        """The group's segments, or the error for the level above if it cannot be named."""
        subject = (
            self._copy("UCF", segment_elements(group.header)[0], (5, 2, 3))
            if group.header
            else None
        )
        answer = self._envelope("UCF", subject or [], group, _own_errors(group))
        if len(answer) == 1 and answer[0][1][-1] == [_ACKNOWLEDGED]:
            return []
        return answer if subject else _UNNAMED

    def _message(self, message: AnyMessage) -> list[tuple[str, Fields]] | Finding:
        errors = errors_in(message.findings)
        if not errors:
            return []
        header = (
            elements_of(message.segments[0])
            if isinstance(message, RawMessage)
            else segment_elements(message._header())[0]
        )
        if (
            isinstance(message, Message)
            and self._version > 1
            and not value_at(header, 2, 4)
        ):
            put_value(
                header, 2, 1, 4, message._identifier.split(":")[3]
            )  # UCM needs the agency
        subject = self._copy("UCM", header, (1, 2))
        if subject is None or not subject[1]:
            return _UNNAMED
        own = [error for error in errors if _is_about_message(error)]
        inside = [
            error
            for error in errors
            if not _is_about_message(error) and error.segment_number
        ]
        verdict = (
            self._verdict("UCM", subject, own[0])
            if own
            else ("UCM", [*subject, [_REJECTED]])
        )
        reports = islice(self._segments(inside), _MOST_SEGMENTS)
        return [verdict, *(segment for report in reports for segment in report)]

    def _package(self, package: BinaryObject) -> list[tuple[str, Fields]] | Finding:
        errors = _package_errors(package)
        if not errors:
            return []
        members, header = self._layouts["UCM"].members, elements_of(package.segments[0])
        # Only the UCM of syntax 4 has the elements that name a package.
        name = [_fitted(member, header, n) for n, member in enumerate(members[6:8], 1)]
        if len(name) < 2 or not all(name):
            return errors[0]
        _, fields = self._verdict("UCM", [[], []], errors[0])
        return [("UCM", [*fields, [], []][:6] + [field or [] for field in name])]

    def _segments(self, errors: list[Finding]) -> Iterator[list[tuple[str, Fields]]]:
        def position(error: Finding) -> int:
            # A missing segment is reported at the last one before the gap.
            return (error.segment_number or 0) - (error.code == "missing-segment")

        for number, group in groupby(sorted(errors, key=position), position):
            found = list(group)
            if number > 999999:
                return
            elements = [
                e for e in found if e.element and e.code != "too-many-elements"
            ][:_MOST_ELEMENTS]
            if elements:
                details = [
                    ("UCD", [[_error_code(e)], self._position(e)]) for e in elements
                ]
                yield [("UCS", [[str(number)]]), *details]
            for error in found:
                if not error.element or error.code == "too-many-elements":
                    yield [("UCS", [[str(number)], [_error_code(error)]])]


_CUT_OFF = Finding("truncated", "error", "UNZ is missing", tag="UNZ")
_UNNAMED = Finding(
    "missing-value", "error", "a faulty part lacks the values that name it"
)


def _is_about_message(error: Finding) -> bool:
    return error.tag in ("UNH", "UNT")


def _package_errors(package: BinaryObject) -> list[Finding]:
    return errors_in(package.segments[0].findings) if package.segments else []


def _own_errors(envelope: Container) -> list[Finding]:
    """Those that are not about one of its packages."""
    others = {id(f) for package in envelope.objects for f in _package_errors(package)}
    return [error for error in errors_in(envelope._findings) if id(error) not in others]
