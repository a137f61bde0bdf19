"""Builds a message from its frame: by the generated parser, or else carefully."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeVar

from .._model.garbage_collection import CollectorPause
from .._model.message import MessageData, TypedMessage, UntypedMessage
from .._rules.codes_and_dates import check_meaning
from .._rules.levels import level_of
from .._rules.message_header import (
    check_identifier,
    check_raw_header,
    unknown_message,
)
from .._rules.tags import bad_tag
from .._scanning.unparsed import Frame, split_service
from .._syntax.plain import TAG
from .._syntax.raw import RawSegment, raw_segment
from .._syntax.trailers import make_trailer
from .dispatch import parse_quickly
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
    frame: Frame,
    strict: bool,
    any_release: bool,
    observer: "Observer | None" = None,
) -> M:
    with CollectorPause():
        faults, rejoined = Faults(), 0
        message = parse_quickly(cls, frame, faults)
        if message is None or faults.issues or not frame.is_plainly_closed:
            from .missing_terminators import mend

            if mend(frame, lambda _: cls):
                message = parse_quickly(cls, frame, faults := Faults())
        stands_in_for = check_header(cls, frame, any_release)
        frame.is_regular = message is not None and not faults.issues
        if message is None:
            from .careful_message import Builder

            builder = Builder(cls, frame, observer)
            for _ in builder.steps(frame.runs):
                if strict and frame.findings.overflowing:
                    break
            message, rejoined = builder.message, builder.rejoined
        elif faults.issues or frame.checks_meaning or observer:
            _review(message, frame, faults, observer)
    if stands_in_for:
        message._stands_in_for = stands_in_for
    attach(message, frame, rejoined)
    message._positions = Positions(frame.runs, frame.trailer)
    return message


def check_header(
    cls: type[TypedMessage], frame: Frame, any_release: bool
) -> str | None:
    """Returns the header's identifier if the class stands in for that of another release."""
    issue = check_identifier(frame.identifier, cls, any_release)
    if issue is None:
        return None
    frame.report(frame.start, issue, 1)
    return frame.identifier if issue.code == "other-release" else None


def _review(
    message: TypedMessage, frame: Frame, faults: Faults, observer: "Observer | None"
) -> None:
    """Report on a message from the fast path, whose typed segments are exactly the frame's."""
    level, spot_at = level_of(message._layout), frame.spot_finder()
    if faults.issues and faults.kept:
        message._kept = faults.kept
    if observer:
        for (_, row, _), spot in zip(level.segments(message), frame.spots()):
            observer(spot, row)
    for index, row, segment in level.suspects(
        message, faults.issues, frame.checks_meaning
    ):
        meaning = check_meaning(segment) if frame.checks_meaning else ()
        for issue in (*faults.issues.get(id(segment), ()), *meaning):
            frame.report(spot_at(index), issue, index + 1, row.path)


def build_raw(
    cls: type[U], frame: Frame, advice: str, observer: "Observer | None" = None
) -> U:
    dialect = frame.dialect
    for issue in (
        unknown_message(frame.identifier, advice),
        *check_raw_header(frame.header),
    ):
        frame.report(frame.start, issue, 1)
    message = cls([])
    message._advice = advice
    if frame.fragments():
        message.segments += _with_bad_tags(frame)
    else:
        with CollectorPause():
            for run in frame.runs:
                message.segments += split_run(run)
    if observer:
        for spot in frame.spots():
            observer(spot, None)
    if frame.cut:
        message.segments.append(raw_segment(frame.cut.text, dialect))
    attach(message, frame)
    return message


def _with_bad_tags(frame: Frame) -> Iterator[RawSegment]:
    previous = ""
    for number, spot in enumerate(frame.spots(), 1):
        segment = raw_segment(spot.text, frame.dialect)
        if TAG.fullmatch(segment.tag):
            previous = segment.tag
        elif not spot.is_junk:
            frame.report(spot, bad_tag(segment.tag, previous, frame.dialect), number)
        yield segment


def attach(message: MessageData, frame: Frame, rejoined: int = 0) -> None:
    """Give a message its findings, and what its frame knows that its fields cannot hold."""
    if frame.trailer and not frame.is_plainly_closed:
        frame.check_trailer(rejoined)
        trailer = split_service(frame.trailer)
        if trailer != make_trailer(frame.header, frame.count + 1, None):
            message._trailer = trailer
    if frame.findings.kept or frame.findings.has_errors:
        found = frame.findings.result()
        message.findings[:] = sorted(
            found, key=lambda f: f.segment_number or frame.count + 2
        )
    if frame.dialect.line_breaks:
        message._line_breaks = True
    message._envelope = frame.envelope
