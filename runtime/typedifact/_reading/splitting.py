"""Splits plain form into untyped segments on the fast path."""

import re
from collections.abc import Iterable
from functools import partial

from .._engine.loading import compiled, engine
from .._scanning.blocks import SegmentRange
from .._syntax.plain import COMPONENT, ELEMENT, ESCAPE, REPEAT, SEGMENT
from .._syntax.raw import RawSegment, raw_segment

_TRAILING = (COMPONENT + ELEMENT, COMPONENT + SEGMENT, ELEMENT + SEGMENT)
_NOT_SIMPLY_SPLIT = (ESCAPE, REPEAT, *_TRAILING)
_NESTING = re.compile(f"{SEGMENT}...{COMPONENT}")


def split_range(segments: SegmentRange) -> Iterable[RawSegment]:
    """Returns the untyped segments of a range in which each segment has a tag."""
    block = segments.block
    careful = partial(raw_segment, dialect=block.dialect)
    if engine.is_on:
        start = segments.start + 1
        return compiled.raw_segments(block.plain, start, segments.end, careful)
    text = segments.text()
    if any(odd in text for odd in _NOT_SIMPLY_SPLIT) or _NESTING.search(SEGMENT + text):
        return map(careful, segments.texts())
    return map(_simply_split, segments.texts())


def _simply_split(text: str) -> RawSegment:
    """Splits a segment that has no escape, repeat, nesting counter or trailing separator."""
    tag, *texts = text.split(ELEMENT)
    elements = []
    for element in texts:  # a comprehension would cost a call
        elements.append(element.split(COMPONENT) if element else [])
    return RawSegment(tag, elements, {}, [], None, [])
