"""Builds a message from an unparsed one: on the fast path, or else on the careful path."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeVar

from .._model.garbage_collection import GcPause
from .._model.message_data import MessageData, TypedMessage, UntypedMessage
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.levels import level_of
from .._rules.message_header import check_identifier, check_raw_header
from .._rules.tags import bad_tag
from .._scanning.unparsed import UnparsedMessage
from .._syntax.findings import Issue
from .._syntax.plain import TAG
from .._syntax.raw import RawSegment, raw_segment
from .._syntax.trailers import make_trailer
from .dispatch import parse_if_valid
from .generated_support import ValueFaults
from .positions import Positions
from .splitting import split_range

# The careful path is imported when it is needed: a program on valid input never waits for it.
if TYPE_CHECKING:
    from .careful_message import Observer

M = TypeVar("M", bound=TypedMessage)
U = TypeVar("U", bound=UntypedMessage)


def build(
    cls: type[M],
    unparsed: UnparsedMessage,
    *,
    strict: bool,
    any_release: bool,
    observer: "Observer | None",
) -> M:
    """Returns the typed message with its findings. It is the caller who raises on errors.

    With `strict`, reading stops once there are more errors than can be kept.
    """
    with GcPause():
        faults = ValueFaults()
        rejoined = 0
        if not unparsed.has_expected_trailer:
            _repair(cls, unparsed)
            message = parse_if_valid(cls, unparsed, faults)
        else:
            message = parse_if_valid(cls, unparsed, faults)
            if (message is None or faults.issues) and _repair(cls, unparsed):
                message = parse_if_valid(cls, unparsed, faults := ValueFaults())
        stands_in_for = check_header(cls, unparsed, any_release=any_release)
        unparsed.is_valid = message is not None and not faults.issues
        if message is None:
            from .careful_message import MessageBuilder

            builder = MessageBuilder(cls, unparsed, observer)
            for _ in builder.steps(unparsed.ranges):
                if strict and unparsed.findings.overflowing:
                    break
            message = builder.message
            rejoined = builder.rejoined
        elif faults.issues or unparsed.checks_codes_and_dates or observer:
            _report_values(message, unparsed, faults, observer)
    if stands_in_for:
        message._stands_in_for = stands_in_for
    finish(message, unparsed, rejoined)
    message._positions = Positions(unparsed.ranges, unparsed.trailer)
    return message


def _repair(cls: type[TypedMessage], unparsed: UnparsedMessage) -> bool:
    """Splits any segments that lost their terminators, and says whether there were any."""
    from .missing_terminators import repair_terminators

    return repair_terminators(unparsed, lambda _: cls)


def check_header(
    cls: type[TypedMessage], unparsed: UnparsedMessage, *, any_release: bool
) -> str | None:
    """Reports a header that names another message than the class is for.

    Returns the header's identifier if the class stands in for that of another release.
    """
    issue = check_identifier(unparsed.identifier, cls, any_release=any_release)
    if issue is None:
        return None
    unparsed.report(unparsed.start, issue, 1)
    return unparsed.identifier if issue.code == "other-release" else None


def _report_values(
    message: TypedMessage,
    unparsed: UnparsedMessage,
    faults: ValueFaults,
    observer: "Observer | None",
) -> None:
    """Reports the faulty values, codes and dates of a message that the fast path read.

    Its typed segments match those of `unparsed` one to one, which gives each its place.
    """
    level = level_of(message._layout)
    located_at = unparsed.segment_locator()
    thorough = unparsed.checks_codes_and_dates
    if faults.issues and faults.leftovers:
        message._kept = faults.leftovers
    if observer:
        placed = level.segments(message)
        for (_, row, _), located in zip(placed, unparsed.located_segments()):
            observer(located, row)
    to_check = level.segments_to_check(message, faults.issues, thorough)
    for index, row, segment in to_check:
        code_issues = check_codes_and_dates(segment) if thorough else ()
        for issue in (*faults.issues.get(id(segment), ()), *code_issues):
            unparsed.report(located_at(index), issue, index + 1, row.path)


def build_raw(
    cls: type[U],
    unparsed: UnparsedMessage,
    why: Issue | None,
    observer: "Observer | None",
) -> U:
    """Returns a message of untyped segments, which reports `why` it has no class."""
    for issue in filter(None, (why, *check_raw_header(unparsed.header))):
        unparsed.report(unparsed.start, issue, 1)
    message = cls([])
    if unparsed.fragments():
        message.segments += _with_bad_tags(unparsed)
    else:
        with GcPause():
            for segments in unparsed.ranges:
                message.segments += split_range(segments)
    if observer:
        for located in unparsed.located_segments():
            observer(located, None)
    if unparsed.truncated_segment:
        message.segments.append(
            raw_segment(unparsed.truncated_segment.text, unparsed.dialect)
        )
    finish(message, unparsed)
    return message


def _with_bad_tags(unparsed: UnparsedMessage) -> Iterator[RawSegment]:
    """Yields the untyped segments, and reports each that does not start with a tag."""
    previous = ""
    for number, located in enumerate(unparsed.located_segments(), 1):
        segment = raw_segment(located.text, unparsed.dialect)
        if TAG.fullmatch(segment.tag):
            previous = segment.tag
        elif not located.is_junk:
            issue = bad_tag(segment.tag, previous, unparsed.dialect)
            unparsed.report(located, issue, number)
        yield segment


def finish(message: MessageData, unparsed: UnparsedMessage, rejoined: int = 0) -> None:
    """Checks the trailer, and gives a message its findings and what its fields cannot hold."""
    if unparsed.trailer and not unparsed.has_expected_trailer:
        unparsed.check_trailer(rejoined)
        trailer = unparsed.trailer_elements
        if trailer != make_trailer(unparsed.header, unparsed.count + 1, None):
            message._trailer = trailer
    if unparsed.findings.kept or unparsed.findings.has_errors:
        found = unparsed.findings.result()
        after_trailer = unparsed.count + 2
        found.sort(key=lambda finding: finding.segment_number or after_trailer)
        message.findings[:] = found
    if unparsed.dialect.line_breaks:
        message._line_breaks = True
    message._envelope = unparsed.envelope
