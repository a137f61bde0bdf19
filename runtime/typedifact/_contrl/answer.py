"""Builds the CONTRL message, which gives a verdict on each level of an interchange.

UCI answers for the interchange, UCF for a group, and UCM for a message or package. UCS
and UCD point to a faulty segment and element. A group or message without errors is not
listed unless that is asked for, since acknowledging the level above covers it.
"""

import re
from collections.abc import Collection, Iterator
from itertools import chain, groupby, islice, repeat
from typing import NamedTuple

from .._interchanges.contents import Container, FunctionalGroup, InterchangeData
from .._messages.message import AnyMessage, Message, RawMessage
from .._messages.registry import DEFAULT_PACKAGES, Registry
from .._model.layout import Part, Value
from .._rules.elements import OPTIONAL_IN_1
from .._syntax.dialect import LEVEL_A_4, Dialect, version_in_force
from .._syntax.errors import UsageError
from .._syntax.findings import Finding, errors_in
from .._syntax.identifiers import MessageIdentifier
from .._syntax.plain import (
    SEGMENT,
    Elements,
    join_segment,
    put_value,
    trimmed,
    value_at,
)
from .._syntax.raw import BinaryObject, RawSegment, elements_of
from .._writing.values import segment_elements
from ..headers import UNB

# The findings that each syntax error code (0085) stands for. Any other is 18, unspecified.
_FINDINGS_OF = {
    "2": ["unknown-syntax"],
    "12": ["bad-date", "bad-value", "broken-rule", "lost-precision", "number-form",
           "unknown-code", "wrong-code", "wrong-total"],
    "13": ["missing-segment", "missing-value", "truncated"],
    "14": ["other-release", "unknown-message"],
    "15": ["bad-tag", "not-in-guide", "segment-out-of-place"],
    "16": ["too-many-components", "too-many-elements"],
    "21": ["bad-encoding", "encoding-mismatch", "outside-character-set"],
    "22": ["lost-terminator", "needless-release", "run-on-line"],
    "26": ["duplicate-reference"],
    "28": ["wrong-reference"],
    "29": ["wrong-count"],
    "30": ["mixed-envelope"],
    "32": ["empty-envelope"],
    "33": ["outside-message", "repeated-header", "surrounding-text"],
    "35": ["too-many-repeats"],
    "37": ["non-numeric-quantity", "not-a-number", "not-alphabetic"],
    "39": ["too-long"],
    "40": ["too-short"],
}  # fmt: skip
_ERROR_CODES = {name: code for code, names in _FINDINGS_OF.items() for name in names}

_ABOUT_A_GROUP = re.compile("^SG[0-9]+ |^the group of ")
_REJECTED = "4"
_ACKNOWLEDGED = "7"
_RECEIVED = "8"
_LEVEL_TAGS = {
    "UCI": ("UNB", "UNZ"),
    "UCF": ("UNG", "UNE"),
    "UCM": ("UNH", "UNT", "UNO", "UNP"),
}

# CONTRL has room for this many UCS in a message, UCD in a UCS, and this position in S011.
_MAX_SEGMENTS = 999
_MAX_ELEMENTS = 99
_MAX_POSITION = 999

_Fields = list[list[str]]
"""The components of each element of a segment."""
_ReplySegment = tuple[str, _Fields]
"""A segment of the CONTRL: its tag and its elements."""


def is_contrl(message: AnyMessage) -> bool:
    return message.identifier.startswith("CONTRL:")


def _error_code(finding: Finding) -> str:
    """Returns the syntax error code (0085) for a finding."""
    if finding.code == "too-many-repeats" and _ABOUT_A_GROUP.search(finding.message):
        return "36"  # too many repetitions of a group, where 35 is of a segment
    return _ERROR_CODES.get(finding.code, "18")


def _copied_element(
    member: Value | Part,
    elements: Elements,
    position: int,
    optional: Collection[str] = (),
) -> list[str] | None:
    """Returns an element of the subject's header, cut to fit `member` of the reply.

    It returns None if a mandatory value is missing, unless its id is in `optional`.
    """
    occurrences = elements[position] if position < len(elements) else []
    if not (occurrences and any(occurrences[0])):
        return None if member.required else []
    pairs = list(zip(member.values, chain(occurrences[0], repeat(""))))
    missing = (v for v, text in pairs if v.required and not text)
    if isinstance(member, Part) and any(v.id not in optional for v in missing):
        return None
    return [text[: value.length] for value, text in pairs]


def syntax_version(interchange: InterchangeData) -> int:
    """Returns the syntax version in which to answer an interchange, if that can be done."""
    header = interchange.header
    stated = header.syntax_identifier.syntax_version_number if header else ""
    return version_in_force(stated, is_interactive=False)


def rejected_envelopes(interchange: InterchangeData) -> dict[int, list[Finding]]:
    """Returns the errors that reject an interchange or a group as a whole, by its `id`.

    A message is accepted if it has no error and none of its envelopes is rejected. Without
    an envelope, each message stands alone.
    """
    if interchange.header is None or not errors_in(interchange.findings):
        return {}
    answer = Answer(interchange, syntax_version(interchange))
    answer.verdicts()
    return answer.rejected


class AnswerOptions(NamedTuple):
    """Holds the choices of `acknowledge` that shape the CONTRL message."""

    each_message: bool = False
    receipt: bool = False
    identifier: str | None = None


_USUAL = AnswerOptions()


def contrl_class(identifier: str | None, version: int) -> type[Message]:
    """Returns the class for an identifier, or else that of the syntax version."""
    registry = Registry(DEFAULT_PACKAGES)
    usual = "CONTRL:4:1:UN" if version == 4 else "CONTRL:D:3:UN"
    if cls := registry.find(identifier or usual) or registry.find(usual):
        return cls
    raise UsageError(f"the package unedifact has no {usual}")


class Answer:
    """Judges an interchange, and writes the CONTRL that says so in one syntax version."""

    def __init__(
        self,
        interchange: InterchangeData,
        version: int,
        options: AnswerOptions = _USUAL,
    ) -> None:
        self._interchange = interchange
        self._version = version
        self._options = options
        self.cls = contrl_class(options.identifier, version)
        _, uci, messages, groups = self.cls._layout.parts
        self._layouts = {
            "UCI": uci.cls._layout,
            "UCM": messages.cls._layout.parts[0].cls._layout,
            "UCF": groups.cls._layout.parts[0].cls._layout,
        }
        header = segment_elements(interchange.header)[0] if interchange.header else []
        self.subject = self._copied("UCI", header, (5, 2, 3))
        """The reference, sender and recipient of the interchange; None if it lacks one."""
        self.rejected: dict[int, list[Finding]] = {}
        """The errors of each envelope that `verdicts` has rejected, by its `id`."""

    def verdicts(self) -> list[_ReplySegment]:
        """Returns the segments of the CONTRL between its header and its trailer."""
        subject = self.subject or []
        if self._options.receipt:
            return [("UCI", [*subject, [_RECEIVED]])]
        return self._envelope(
            "UCI", subject, self._interchange, self._interchange_errors()
        )

    def can_name(self, message: AnyMessage) -> bool:
        """Says whether a faulty message can be rejected without the others of its envelope."""
        return is_contrl(message) or not isinstance(self._message(message), Finding)

    def text(self) -> str:
        """Writes the CONTRL from UNH to UNT, in the default separators."""
        identifier = self._options.identifier or self.cls._identifier
        segments = [("UNH", [["1"], identifier.split(":")]), *self.verdicts()]
        segments.append(("UNT", [[str(len(segments) + 1)], ["1"]]))
        plain = "".join(
            join_segment(trimmed([[[tag]], *([list(f)] for f in fields)])) + SEGMENT
            for tag, fields in segments
        )
        return Dialect(LEVEL_A_4, 4).to_wire(plain)

    def _copied(
        self, tag: str, header: Elements, positions: tuple[int, ...]
    ) -> _Fields | None:
        """Returns the first elements of a UCI, UCF or UCM, which name what it answers.

        They are copied from these positions of the header. None means that a needed one
        is missing.
        """
        optional = OPTIONAL_IN_1 if self._version == 1 else ()
        places = zip(self._layouts[tag].members, positions)
        fields = [_copied_element(member, header, n, optional) for member, n in places]
        if None in fields or not fields[0]:
            return None
        return [field or [] for field in fields]

    def _interchange_errors(self) -> list[Finding]:
        """Returns the errors of the interchange itself, without those of its parts."""
        interchange = self._interchange
        # Wherever the input was cut, the interchange has lost its trailer.
        if cuts := [
            e for e in errors_in(interchange.findings) if e.code == "truncated"
        ]:
            return cuts
        in_groups = {id(f) for group in interchange.groups for f in group._findings}
        return [e for e in _own_errors(interchange) if id(e) not in in_groups]

    def _position(self, finding: Finding) -> list[str]:
        """Returns the components of S011, which locates a value. It counts the tag as 1."""
        if finding.element is None:
            return []
        numbers = [finding.element + 1, finding.component]
        if (
            self.cls._identifier == "CONTRL:4:1:UN"
            and self._version == 4
            and not finding.component
        ):
            numbers.append(finding.repetition)  # S011 may not have both
        return [str(min(n, _MAX_POSITION)) if n else "" for n in numbers]

    def _rejection(self, tag: str, subject: _Fields, error: Finding) -> _ReplySegment:
        """Returns a UCI, UCF or UCM that rejects its subject because of an error."""
        error = _CUT_OFF if tag == "UCI" and error.code == "truncated" else error
        fields = [*subject, [_REJECTED], [_error_code(error)]]
        if error.tag and error.tag in _LEVEL_TAGS[tag]:
            fields.append([error.tag])
            if error.code not in ("wrong-count", "wrong-reference"):
                fields.append(self._position(error))
        return tag, fields

    def _envelope(
        self, tag: str, subject: _Fields, envelope: Container, errors: list[Finding]
    ) -> list[_ReplySegment]:
        """Returns the verdict on an interchange or group, and then those on its contents.

        A rejection covers all the contents, so it stands alone.
        """
        below: list[_ReplySegment] = []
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
            self.rejected[id(envelope)] = errors
            return [self._rejection(tag, subject, errors[0])]
        return [(tag, [*subject, [_ACKNOWLEDGED]]), *below]

    def _group(self, group: FunctionalGroup) -> list[_ReplySegment] | Finding:
        """Returns the UCF of a group and what follows it, or nothing if all is valid.

        If the group cannot be named, it returns an error that rejects the level above.
        """
        header = segment_elements(group.header)[0] if group.header else []
        subject = self._copied("UCF", header, (5, 2, 3))
        answer = self._envelope("UCF", subject or [], group, _own_errors(group))
        rejects = id(group) in self.rejected or any(
            errors_in(part.findings) for part in _parts_of(group)
        )
        if subject and (rejects or self._options.each_message):
            return answer
        return _UNNAMED if rejects else []

    def _message(self, message: AnyMessage) -> list[_ReplySegment] | Finding:
        """Returns the UCM, UCS and UCD for a message's errors, or an error as `_group` does."""
        errors = errors_in(message.findings)
        is_listed = errors or self._options.each_message
        if not (is_listed and isinstance(self._interchange.header, UNB)):
            return []
        if isinstance(message, RawMessage):
            header = elements_of(message.segments[0])
        else:
            header = segment_elements(message._header())[0]
            if self._version > 1 and not value_at(header, 2, 4):  # UCM needs the agency
                agency = MessageIdentifier.parse(message._identifier).agency
                put_value(header, element=2, repetition=1, component=4, value=agency)
        subject = self._copied("UCM", header, (1, 2))
        if subject is None or not subject[1]:
            return _UNNAMED if errors else []
        verdict = "UCM", [*subject, [_REJECTED if errors else _ACKNOWLEDGED]]
        if own := [error for error in errors if _is_about_message(error)]:
            verdict = self._rejection("UCM", subject, own[0])
        inside = [e for e in errors if not _is_about_message(e) and e.segment_number]
        reports = islice(self._segments(inside), _MAX_SEGMENTS)
        return [verdict, *chain.from_iterable(reports)]

    def _package(self, package: BinaryObject) -> list[_ReplySegment] | Finding:
        """Returns the UCM for a binary object's errors, or an error as `_group` does."""
        errors = _package_errors(package)
        if not errors:
            return []
        header = elements_of(package.segments[0])
        # Only the UCM of syntax 4 has the elements that name a package.
        members = enumerate(self._layouts["UCM"].members[6:8], 1)
        name = [_copied_element(member, header, n) for n, member in members]
        if len(name) < 2 or not all(name):
            return errors[0]
        _, fields = self._rejection("UCM", [[], []], errors[0])
        return [("UCM", [*fields, [], []][:6] + [field or [] for field in name])]

    def _segments(self, errors: list[Finding]) -> Iterator[list[_ReplySegment]]:
        """Yields each UCS with its UCDs, in the order of the faulty segments."""

        def position(error: Finding) -> int:
            # A missing segment is reported at the last one before the gap.
            return (error.segment_number or 0) - (error.code == "missing-segment")

        for number, group in groupby(sorted(errors, key=position), position):
            found = list(group)
            if number > 999999:  # 0096 is n..6
                return
            details = [
                ("UCD", [[_error_code(error)], self._position(error)])
                for error in found
                if _is_about_element(error)
            ]
            if details:
                yield [("UCS", [[str(number)]]), *details[:_MAX_ELEMENTS]]
            for error in found:
                if not _is_about_element(error):
                    yield [("UCS", [[str(number)], [_error_code(error)]])]


_CUT_OFF = Finding("truncated", "error", "UNZ is missing", tag="UNZ")
_UNNAMED = Finding(
    "missing-value",
    "error",
    "a faulty message or group lacks the values that name it, so all beside it is rejected too",
)


def _is_about_message(error: Finding) -> bool:
    return error.tag in ("UNH", "UNT")


def _is_about_element(error: Finding) -> bool:
    return bool(error.element) and error.code != "too-many-elements"


def _package_errors(package: BinaryObject) -> list[Finding]:
    return errors_in(package.segments[0].findings) if package.segments else []


def _parts_of(group: FunctionalGroup) -> Iterator[AnyMessage | RawSegment]:
    """Yields what carries the findings on each message and package that a CONTRL answers."""
    yield from (message for message in group.messages if not is_contrl(message))
    yield from (package.segments[0] for package in group.objects if package.segments)


def _own_errors(envelope: Container) -> list[Finding]:
    """Returns an envelope's errors, without those that are about one of its packages."""
    others = {id(f) for package in envelope.objects for f in _package_errors(package)}
    return [error for error in errors_in(envelope._findings) if id(error) not in others]
