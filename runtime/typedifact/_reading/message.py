"""Builds a message from its frame: by the generated parser, or else carefully."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeVar

from .._model.garbage_collection import GcPause
from .._model.message import MessageData, TypedMessage, UntypedMessage
from .._rules.codes_and_dates import check_codes_and_dates
from .._rules.levels import level_of
from .._rules.message_header import (
    check_identifier,
    check_raw_header,
    unknown_message,
)
from .._rules.tags import bad_tag
from .._scanning.unparsed import UnparsedMessage, split_service
from .._syntax.plain import TAG
from .._syntax.raw import RawSegment, raw_segment
from .._syntax.trailers import make_trailer
from .dispatch import parse_if_valid
from .generated_support import Faults
from .positions import Positions
from .splitting import split_run

# The careful path is imported when it is needed: a program on sound input never waits for it.
if TYPE_CHECKING:
    from .careful_message import Observer

M = TypeVar("M", bound=TypedMessage)
U = TypeVar("U", bound=UntypedMessage)


def build(
    cls: type[M],
    unparsed: UnparsedMessage,
    strict: bool,
    any_release: bool,
    observer: "Observer | None" = None,
) -> M:
    with GcPause():
        faults, rejoined = Faults(), 0
        message = parse_if_valid(cls, unparsed, faults)
        if message is None or faults.issues or not unparsed.is_plainly_closed:
            from .missing_terminators import repair_terminators

            if repair_terminators(unparsed, lambda _: cls):
                message = parse_if_valid(cls, unparsed, faults := Faults())
        stands_in_for = check_header(cls, unparsed, any_release)
        unparsed.is_valid = message is not None and not faults.issues
        if message is None:
            from .careful_message import Builder

            builder = Builder(cls, unparsed, observer)
            for _ in builder.steps(unparsed.runs):
                if strict and unparsed.findings.overflowing:
                    break
            message, rejoined = builder.message, builder.rejoined
        elif faults.issues or unparsed.checks_codes_and_dates or observer:
            _review(message, unparsed, faults, observer)
    if stands_in_for:
        message._stands_in_for = stands_in_for
    attach(message, unparsed, rejoined)
    message._positions = Positions(unparsed.runs, unparsed.trailer)
    return message


def check_header(
    cls: type[TypedMessage], unparsed: UnparsedMessage, any_release: bool
) -> str | None:
    """Returns the header's identifier if the class stands in for that of another release."""
    issue = check_identifier(unparsed.identifier, cls, any_release)
    if issue is None:
        return None
    unparsed.report(unparsed.start, issue, 1)
    return unparsed.identifier if issue.code == "other-release" else None


def _review(
    message: TypedMessage,
    unparsed: UnparsedMessage,
    faults: Faults,
    observer: "Observer | None",
) -> None:
    """Report on a message from the fast path, whose typed segments are exactly the frame's."""
    level, spot_at = level_of(message._layout), unparsed.spot_finder()
    if faults.issues and faults.kept:
        message._kept = faults.kept
    if observer:
        for (_, row, _), located in zip(
            level.segments(message), unparsed.located_segments()
        ):
            observer(located, row)
    for index, row, segment in level.segments_to_check(
        message, faults.issues, unparsed.checks_codes_and_dates
    ):
        meaning = (
            check_codes_and_dates(segment) if unparsed.checks_codes_and_dates else ()
        )
        for issue in (*faults.issues.get(id(segment), ()), *meaning):
            unparsed.report(spot_at(index), issue, index + 1, row.path)


def build_raw(
    cls: type[U],
    unparsed: UnparsedMessage,
    advice: str,
    observer: "Observer | None" = None,
) -> U:
    dialect = unparsed.dialect
    for issue in (
        unknown_message(unparsed.identifier, advice),
        *check_raw_header(unparsed.header),
    ):
        unparsed.report(unparsed.start, issue, 1)
    message = cls([])
    message._advice = advice
    if unparsed.fragments():
        message.segments += _with_bad_tags(unparsed)
    else:
        with GcPause():
            for run in unparsed.runs:
                message.segments += split_run(run)
    if observer:
        for located in unparsed.located_segments():
            observer(located, None)
    if unparsed.cut:
        message.segments.append(raw_segment(unparsed.cut.text, dialect))
    attach(message, unparsed)
    return message


def _with_bad_tags(unparsed: UnparsedMessage) -> Iterator[RawSegment]:
    previous = ""
    for number, located in enumerate(unparsed.located_segments(), 1):
        segment = raw_segment(located.text, unparsed.dialect)
        if TAG.fullmatch(segment.tag):
            previous = segment.tag
        elif not located.is_junk:
            unparsed.report(
                located, bad_tag(segment.tag, previous, unparsed.dialect), number
            )
        yield segment


def attach(message: MessageData, unparsed: UnparsedMessage, rejoined: int = 0) -> None:
    """Give a message its findings, and what its frame knows that its fields cannot hold."""
    if unparsed.trailer and not unparsed.is_plainly_closed:
        unparsed.check_trailer(rejoined)
        trailer = split_service(unparsed.trailer)
        if trailer != make_trailer(unparsed.header, unparsed.count + 1, None):
            message._trailer = trailer
    if unparsed.findings.kept or unparsed.findings.has_errors:
        found = unparsed.findings.result()
        message.findings[:] = sorted(
            found, key=lambda f: f.segment_number or unparsed.count + 2
        )
    if unparsed.dialect.line_breaks:
        message._line_breaks = True
    message._envelope = unparsed.envelope
