"""Builds a message from its frame: by the generated parser, or else carefully."""

from collections.abc import Iterator
from typing import TypeVar

from .._model.collector import CollectorPause
from .._model.message import MessageData, TypedMessage, UntypedMessage
from .._rules.identity import (
    check_raw_header,
    suits_every_version,
    unknown_message,
    wrong_message,
)
from .._rules.meaning import check_meaning
from .._rules.tags import bad_tag
from .._scanning.blocks import Spot
from .._scanning.frames import Frame, split_service
from .._syntax.plain import SEGMENT, TAG, Irregular
from .._syntax.raw import raw_segment
from .._syntax.trailers import make_trailer
from .careful_message import Builder, Observer
from .fast import Cursor, parser_of

M = TypeVar("M", bound=TypedMessage)
U = TypeVar("U", bound=UntypedMessage)


def spots_of(frame: Frame) -> Iterator[Spot]:
    for run in frame.runs:
        yield from run.spots()


def parse_quickly(cls: type[M], frame: Frame) -> M | None:
    if frame.cut or (
        frame.dialect.version in (1, 2, 3) and not suits_every_version(frame.header)
    ):
        return None
    texts: list[str] = []
    for run in frame.runs:
        texts += run.texts()
    texts.append(SEGMENT)
    try:
        message: M = parser_of(cls._layout)(Cursor(texts, frame.dialect), cls)
    except Irregular:
        return None
    return message


def build(
    cls: type[M],
    frame: Frame,
    strict: bool,
    observer: Observer | None = None,
) -> M:
    if issue := wrong_message(frame.identifier, cls):
        frame.report(frame.start, issue, 1)
    with CollectorPause():
        message = None if observer else parse_quickly(cls, frame)
        if message is not None and frame.findings.policy.checks_meaning:
            _check_meaning(message, frame)
        elif message is None:
            builder = Builder(cls, frame, observer)
            for _ in builder.steps(spots_of(frame)):
                if strict and frame.findings.overflowing:
                    break
            message = builder.message
    attach(message, frame)
    return message


def _check_meaning(message: TypedMessage, frame: Frame) -> None:
    """For a message without faults, whose typed segments are exactly the frame's."""
    pairs = zip(message.walk(), spots_of(frame), strict=True)
    for number, ((path, segment), spot) in enumerate(pairs, 1):
        for issue in check_meaning(segment):
            frame.report(spot, issue, number, path)


def build_raw(cls: type[U], frame: Frame, observer: Observer | None = None) -> U:
    dialect = frame.dialect
    for issue in (unknown_message(frame.identifier), *check_raw_header(frame.header)):
        frame.report(frame.start, issue, 1)
    message, previous = cls([]), ""
    for number, spot in enumerate(spots_of(frame), 1):
        segment = raw_segment(spot.text, dialect)
        if TAG.fullmatch(segment.tag):
            previous = segment.tag
        else:
            frame.report(spot, bad_tag(segment.tag, previous, dialect), number)
        message.segments.append(segment)
        if observer:
            observer(spot, None)
    if frame.cut:
        message.segments.append(raw_segment(frame.cut.text, dialect))
    attach(message, frame)
    return message


def attach(message: MessageData, frame: Frame) -> None:
    """Give a message its findings, and what its frame knows that its fields cannot hold."""
    if frame.findings.kept or frame.findings.has_errors:
        found = frame.findings.result()
        message.findings[:] = sorted(
            found, key=lambda f: f.segment_number or frame.count + 2
        )
    if frame.trailer:
        trailer = split_service(frame.trailer)
        if trailer != make_trailer(frame.header, frame.count + 1, None):
            message._trailer = trailer
    if frame.dialect.line_breaks:
        message._line_breaks = True
