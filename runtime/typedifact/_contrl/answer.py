"""Builds the CONTRL message, which states the verdict on each level of an interchange.

UCI answers for the interchange, UCF for a group, and UCM for a message or package. UCS
and UCD point to a faulty segment and element. A group or message without errors is not
listed unless that is asked for, since acknowledging the level above covers it.
"""

from collections.abc import Iterator
from itertools import chain, count, groupby, islice
from typing import NamedTuple

from .._interchanges.contents import FunctionalGroup, InterchangeData
from .._messages.message import AnyMessage
from .._syntax.dialect import LEVEL_A_4, Dialect
from .._syntax.findings import Finding, errors_in
from .._syntax.plain import SEGMENT, join_segment, trimmed
from .._syntax.raw import BinaryObject
from .error_codes import error_code, is_about_whole_message, is_missing_segment
from .subjects import Fields, Subjects, is_contrl
from .verdicts import INTERCHANGE, package_findings, verdicts_on

_REJECTED = "4"
_ACKNOWLEDGED = "7"
_RECEIVED = "8"
_LEVEL_TAGS = {
    "UCI": ("UNB", "UNZ"),
    "UCF": ("UNG", "UNE"),
    "UCM": ("UNH", "UNT", "UNO", "UNP"),
}
_CUT_OFF = Finding("truncated", "error", "UNZ is missing", tag="UNZ")

# CONTRL has room for this many UCS in a message, UCD in a UCS, and this position in S011.
_MAX_SEGMENTS = 999
_MAX_ELEMENTS = 99
_MAX_POSITION = 999

_ReplySegment = tuple[str, Fields]
"""A segment of the CONTRL: its tag and its elements."""


class _Response(NamedTuple):
    """Holds the segments that answer one group, message or package."""

    name: tuple[str, str]
    """The tag of the subject's header, and its reference."""
    segments: list[_ReplySegment]
    has_errors: bool


class AnswerOptions(NamedTuple):
    """Holds the choices of `acknowledge` that shape the CONTRL message."""

    each_message: bool
    receipt: bool
    identifier: str | None


class Answer:
    """Writes the CONTRL for an interchange with UNB, in one syntax version."""

    def __init__(
        self, interchange: InterchangeData, version: int, options: AnswerOptions
    ) -> None:
        self._interchange = interchange
        self._version = version
        self._options = options
        self._subjects = Subjects(version, options.identifier)
        self.cls = self._subjects.cls
        self._is_syntax_4 = self.cls._identifier == "CONTRL:4:1:UN"
        self.subject = self._subjects.of_envelope(interchange) or []
        """The reference, the sender and the recipient of the interchange."""
        self._verdicts = verdicts_on(interchange, self._subjects)
        self._group_numbers = count(1)

    def text(self) -> str:
        """Writes the CONTRL from UNH to UNT, in the default separators."""
        identifier = self._options.identifier or self.cls._identifier
        segments = [("UNH", [["1"], identifier.split(":")])]
        if self._options.receipt:
            segments.append(("UCI", [*self.subject, [_RECEIVED]]))
        else:
            segments += self._envelope(self._interchange, self.subject, INTERCHANGE)
        segments.append(("UNT", [[str(len(segments) + 1)], ["1"]]))
        plain = "".join(
            join_segment(trimmed([[[tag]], *([list(f)] for f in fields)])) + SEGMENT
            for tag, fields in segments
        )
        return Dialect(LEVEL_A_4, 4).to_wire(plain)

    def _code(self, error: Finding) -> list[str]:
        return [error_code(error, is_syntax_4=self._is_syntax_4)]

    def _position(self, finding: Finding) -> list[str]:
        """Returns the components of S011, which locates a value. It counts the tag as 1."""
        if finding.element is None:
            return []
        numbers = [finding.element + 1, finding.component]
        if self._is_syntax_4 and self._version == 4 and not finding.component:
            numbers.append(finding.repetition)  # S011 may not have both
        return [str(min(n, _MAX_POSITION)) if n else "" for n in numbers]

    def _rejection(self, tag: str, subject: Fields, error: Finding) -> _ReplySegment:
        """Returns a UCI, UCF or UCM that rejects its subject because of an error."""
        error = _CUT_OFF if tag == "UCI" and error.code == "truncated" else error
        fields = [*subject, [_REJECTED], self._code(error)]
        if error.tag in _LEVEL_TAGS[tag] and not is_about_whole_message(error):
            fields.append([error.tag or ""])
            if error.code not in ("wrong-count", "wrong-reference"):
                fields.append(self._position(error))
        return tag, fields

    def _envelope(
        self, envelope: InterchangeData | FunctionalGroup, subject: Fields, number: int
    ) -> list[_ReplySegment]:
        """Returns the verdict on an interchange or group, and then those on its contents.

        A rejection covers all the contents, so it stands alone.
        """
        tag = "UCI" if number == INTERCHANGE else "UCF"
        if errors := self._verdicts.reasons((), number):
            return [self._rejection(tag, subject, errors[0])]
        responses = list(filter(None, map(self._response, envelope._contents())))
        # A UCM after a UCF would be taken for a message of that group.
        responses.sort(key=lambda response: response.name[0] == "UNG")
        # All that share a reference are listed, since only their order tells them apart.
        faulty = {response.name for response in responses if response.has_errors}
        segments = [(tag, [*subject, [_ACKNOWLEDGED]])]
        for name, own, _ in responses:
            if name in faulty or (self._options.each_message and name[0] != "UNO"):
                segments += own
        return segments

    def _response(self, content: object) -> _Response | None:
        """Returns the response to one content; None if it gets none, or cannot be named."""
        if isinstance(content, FunctionalGroup):
            return self._group(content, next(self._group_numbers))
        if isinstance(content, AnyMessage) and not is_contrl(content):
            return self._message(content)
        if isinstance(content, BinaryObject) and content.segments:
            return self._package(content)
        return None

    def _group(self, group: FunctionalGroup, number: int) -> _Response | None:
        if (subject := self._subjects.of_envelope(group)) is None:
            return None
        segments = self._envelope(group, subject, number)
        inside = [message.findings for message in group.messages]
        inside += map(package_findings, group.objects)
        errors = self._verdicts.reasons(chain.from_iterable(inside), number)
        return _Response(("UNG", subject[0][0]), segments, bool(errors))

    def _message(self, message: AnyMessage) -> _Response | None:
        """Returns the UCM of a message, with a UCS and UCD for each of its errors."""
        if (subject := self._subjects.of_message(message)) is None:
            return None
        errors = errors_in(message.findings)
        verdict = "UCM", [*subject, [_REJECTED if errors else _ACKNOWLEDGED]]
        if own := [error for error in errors if _is_about_message(error)]:
            verdict = self._rejection("UCM", subject, own[0])
        inside = [e for e in errors if not _is_about_message(e) and e.segment_number]
        reports = chain.from_iterable(islice(self._segments(inside), _MAX_SEGMENTS))
        return _Response(("UNH", subject[0][0]), [verdict, *reports], bool(errors))

    def _package(self, package: BinaryObject) -> _Response | None:
        """Returns the UCM of a binary object, which names it after its error."""
        if (subject := self._subjects.of_package(package)) is None:
            return None
        fields: Fields = [[], [], [_ACKNOWLEDGED]]
        if errors := errors_in(package_findings(package)):
            _, fields = self._rejection("UCM", [[], []], errors[0])
        ucm = "UCM", [*fields, [], [], []][:6] + subject
        return _Response(("UNO", subject[0][0]), [ucm], bool(errors))

    def _segments(self, errors: list[Finding]) -> Iterator[list[_ReplySegment]]:
        """Yields each UCS with its UCDs, in the order of the faulty segments."""

        def position(error: Finding) -> int:
            # A missing segment is reported at the last one before the gap.
            number = error.segment_number or 0
            return number - 1 if is_missing_segment(error) else number

        for number, group in groupby(sorted(errors, key=position), position):
            found = list(group)
            if number > 999999:  # 0096 is n..6
                return
            details = [
                ("UCD", [self._code(error), self._position(error)])
                for error in found
                if _is_about_element(error)
            ]
            if details:
                yield [("UCS", [[str(number)]]), *details[:_MAX_ELEMENTS]]
            for error in found:
                if not _is_about_element(error):
                    yield [("UCS", [[str(number)], self._code(error)])]


def _is_about_message(error: Finding) -> bool:
    return error.tag in ("UNH", "UNT")


def _is_about_element(error: Finding) -> bool:
    return bool(error.element) and error.code != "too-many-elements"
