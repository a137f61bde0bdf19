"""Makes an object of a guide's class from a UN-typed message, or from an unparsed one."""

from collections.abc import Callable, Iterable
from copy import copy
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

from .._messages.message import Message
from .._model.garbage_collection import GcPause
from .._model.layout import Segment
from .._reading.positions import Positions
from .._reading.reader import Reader
from .._rules.locating import finding_in
from .._rules.message_header import other_identifier
from .._scanning.unparsed import UnparsedMessage
from .._syntax.dialect import BARE
from .._syntax.errors import UsageError, ValidationError, refusal, refuse_to_read
from .._syntax.finding_collector import FindingCollector
from .._syntax.findings import Finding, Issue, errors_in
from .._syntax.limits import NO_LIMITS
from .._syntax.plain import PADDING, join_segment, trimmed
from .._syntax.policy import Policy
from .._syntax.raw import elements_of
from .._writing.message import NO_ENVELOPE, write_if_valid
from .._writing.message import validate as validate_message
from .._writing.values import segment_elements, type_name
from .annotations import classes_of
from .binding import bound, same_layout
from .data import GuideData, generated_for, rules_of
from .findings import GuideFindings, in_wire_order
from .object_reader import ObjectReader
from .rules import breaches_in

G = TypeVar("G", bound=GuideData)
_ABOUT_THE_HEADER = ("wrong-message", "other-release")
_FOR_THE_GUIDE = (
    *_ABOUT_THE_HEADER,
    "bad-date",
    "non-numeric-quantity",
    "unknown-code",
)
"""What a guide judges in its own way."""
_AS_GRADED = Policy(thorough=True)
_WHY_UNPLACED = ("bad-tag", "too-many-repeats", "truncated")


class Outcome(NamedTuple):
    """Holds what became of one message that was read along a guide."""

    cls: type[GuideData]
    source: Message
    item: Any
    """None if some field cannot have its type."""
    findings: list[Finding]
    fatal: list[Finding]
    """Why there is no item."""
    limit: int
    """How many findings a refusal may have."""

    def typed(self) -> Any:
        """Returns the object with its source and findings, or raises if there is none."""
        if self.item is None:
            errors = errors_in(self.findings)
            if all(error.code != "too-many-findings" for error in errors):
                collector = FindingCollector(self.limit, _AS_GRADED)
                for error in dict.fromkeys([*errors, *self.fatal]):
                    collector.add(error)
                errors = in_order(collector.result())
            raise refusal(
                errors,
                f"It cannot be read as {self.cls.__name__}, not even with strict=False.",
            )
        self.item._source = self.source
        self.item._findings = self.findings
        return self.item

    def settle(self) -> None:
        """Completes the object, or else gives the message an error, whatever was waived."""
        if self.item is not None:
            self.typed()
        elif not errors_in(self.findings):
            cause = self.fatal[0]
            text = f"{cause.message}; the message is left out, since a {self.cls.__name__} cannot be made of it"
            self.findings[:] = in_order(
                [
                    *(
                        f
                        for f in self.findings
                        if replace(f, severity="error") != cause
                    ),
                    replace(cause, severity="error", message=text),
                ]
            )


def in_order(findings: Iterable[Finding]) -> list[Finding]:
    """Sorts findings by their segment, element and component."""

    def place(f: Finding) -> tuple[float, bool, int, int]:
        return (
            f.segment_number or float("inf"),
            f.code != "missing-segment",
            f.element or 0,
            f.component or 0,
        )

    return sorted(findings, key=place)


def read_object(cls: type[G], reader: Reader, unparsed: UnparsedMessage) -> G:
    """Reads a message as an object of one class."""
    item: G = from_unparsed(reader, unparsed, cls).typed()
    return item


def from_unparsed(
    reader: Reader,
    unparsed: UnparsedMessage,
    cls: type[GuideData],
    choose: Callable[[Message], type[GuideData]] | None = None,
) -> Outcome:
    """Reads a message with a guide's class, or with another of its table that `choose` names."""
    guide = generated_for(cls).guide
    unparsed.checks_codes_and_dates = False
    with GcPause():
        message = reader.typed_without_counting(
            unparsed, guide.class_of(guide.nearest_table(unparsed.identifier))
        )
        if choose:
            cls = choose(message)
            guide = generated_for(cls).guide
        if guide.table_for(unparsed.identifier) is None:
            _other_identifier(cls, unparsed, reader.any_release)
            if reader.any_release:
                message._stands_in_for = unparsed.identifier
        is_plain = unparsed.is_valid and not any(
            PADDING.search(one.block.plain, one.start, one.end + 1)
            for one in unparsed.ranges
        )
        outcome = _follow(
            cls, GuideFindings(message, unparsed.findings, unparsed), is_plain
        )
    reader.count_repeats(unparsed)
    return outcome


def _other_identifier(
    cls: type[GuideData], unparsed: UnparsedMessage, any_release: bool
) -> None:
    """Reports a header that the guide does not list, in place of the UN class's finding."""
    for finding in [f for f in unparsed.findings.kept if f.code in _ABOUT_THE_HEADER]:
        unparsed.findings.discard(finding)
    unparsed.report(
        unparsed.start, not_its_message(cls, unparsed.identifier, any_release), 1
    )


def not_its_message(cls: type[GuideData], identifier: str, any_release: bool) -> Issue:
    """Returns the issue of a header that the guide does not list."""
    known = [table.identifier for table in generated_for(cls).guide.tables]
    return other_identifier(identifier, cls.__name__, known, any_release)


def from_message(
    cls: type[G], message: Message, strict: bool, policy: Policy, any_release: bool
) -> G:
    """Makes a guide's object from a UN-typed message, which is judged as it stands now.

    What reading found stays among the findings, but only today's errors raise: whoever
    read the message leniently has accepted the others, or has since put them right.
    """
    if not isinstance(message, Message):
        raise UsageError(
            f"{cls.__name__} is made from a typed message, not from {type_name(message)}"
        )
    outcome = _follow(cls, *_by_the_table(cls, message, policy, any_release))
    found = _located(outcome.findings, message, outcome.source)
    fatal = _located(outcome.fatal, message, outcome.source)
    findings = _with_earlier(found, message, policy)
    item: G = outcome._replace(findings=findings, fatal=fatal).typed()
    if strict and errors_in(found):
        refuse_to_read(findings)
    return item


def _located(findings: list[Finding], read: Message, judged: Message) -> list[Finding]:
    """Gives findings the line and offset at which their segments were read."""
    if not findings or not isinstance(read._positions, Positions):
        return findings
    dialect = read._positions.dialect
    texts = [
        join_segment(
            segment_elements(segment, dialect)[0]
            if isinstance(segment, Segment)
            else trimmed(elements_of(segment))
        )
        for segment in in_wire_order(judged)
    ]
    locate = read._positions.finder(texts)
    return [locate(finding) for finding in findings]


def _with_earlier(
    found: list[Finding], message: Message, policy: Policy
) -> list[Finding]:
    """Adds what reading found to what is found now, without saying anything twice."""

    def place(finding: Finding) -> object:
        return finding.offset if message._positions else finding.segment_number

    def key(f: Finding) -> object:
        if f.code == "missing-segment":  # beside a stray one, it has two good places
            return f.code, f.path
        return place(f), f.code, f.tag, f.element, f.component

    said = set(map(key, found))
    kept = [
        replace(finding, severity=severity)
        for finding in message.findings
        if finding.code not in _FOR_THE_GUIDE and key(finding) not in said
        if (severity := policy.regraded(finding))
    ]
    # Now they are only out of place; reading knew why.
    explained = {place(f) for f in kept if f.code in _WHY_UNPLACED}
    new = [
        f
        for f in found
        if f.code != "segment-out-of-place" or place(f) not in explained
    ]
    return in_order([*kept, *new])


def _by_the_table(
    cls: type[GuideData],
    message: Message,
    policy: Policy,
    any_release: bool,
) -> tuple[GuideFindings, bool]:
    """Checks a message against the guide's table, and says whether it is valid and unpadded."""
    guide = generated_for(cls).guide
    collector = FindingCollector(policy=policy)
    own = guide.class_of(guide.nearest_table(message.identifier))
    any_release = any_release or message._is_stand_in()
    issue = not_its_message(cls, message.identifier, any_release)
    wrong = finding_in(None, issue, BARE, str(message.reference), 1, "UNH")
    if not same_layout(own._layout, message._layout):
        is_renamed = own._names_from != message._names_from and guide.table_for(
            message.identifier
        )
        if issue.code == "wrong-message" and not is_renamed:
            raise ValidationError(str(wrong), [wrong])
        message = _read_again(message, own)
    if any_release and guide.table_for(message.identifier) is None:
        message = copy(message)
        message._stands_in_for = message.identifier
    text = write_if_valid(message, NO_ENVELOPE)
    is_valid = text is not None and not PADDING.search(BARE.to_plain(text))
    if not is_valid or policy.checks_warnings:
        for finding in validate_message(message, policy.without_codes_and_dates()):
            if finding.code == "wrong-type":
                raise refusal([finding], f"It cannot be read as {cls.__name__}.")
            if finding.code not in _ABOUT_THE_HEADER:
                collector.add(finding)
    if guide.table_for(message.identifier) is None:
        collector.add(wrong)
    return GuideFindings(message, collector, None), is_valid


def _read_again(message: Message, cls: type[Message]) -> Message:
    """Reads a message's text again, with the class of another release."""
    again = cls.parse(
        message.serialize(strict=False),
        strict=False,
        keep_line_breaks=message._line_breaks,
        limits=NO_LIMITS,
        any_release=True,
    )
    again._envelope = message._envelope
    return again


def _follow(cls: type[GuideData], findings: GuideFindings, is_valid: bool) -> Outcome:
    """Reads a UN-typed message along a guide, and runs the rules.

    `is_valid` says that the message has no error by its table, and no trailing spaces.
    """
    message = findings.message
    generated = generated_for(cls)
    table = generated.guide.nearest_table(message.identifier)
    level = bound(generated.guide, table, message._layout)
    rules = rules_of(cls)
    reader = ObjectReader(findings, classes_of(generated), is_valid, bool(rules))
    item = reader.read(level, cls)
    if item is not None and rules:
        item._source = message
        for breach, place in breaches_in(rules, item, reader.places, message.reference):
            reader.report_breach(breach, place)
    collector = findings.collector
    found = (
        in_order(collector.result()) if collector.kept or collector.has_errors else []
    )
    return Outcome(cls, message, item, found, findings.fatal, collector.limit)
