"""The fast path for untyped segments."""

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


def split_run(run: SegmentRange) -> Iterable[RawSegment]:
    """For a run in which each segment has a tag."""
    carefully = partial(raw_segment, dialect=run.block.dialect)
    if engine.is_on:
        return compiled.raw_segments(run.block.plain, run.start + 1, run.end, carefully)
    text = run.text()
    if any(odd in text for odd in _NOT_SIMPLY_SPLIT) or _NESTING.search(SEGMENT + text):
        return map(carefully, run.texts())
    return map(_simply_split, run.texts())


def _simply_split(text: str) -> RawSegment:
    tag, *texts = text.split(ELEMENT)
    elements = []
    for element in texts:  # a comprehension would cost a call
        elements.append(element.split(COMPONENT) if element else [])
    return RawSegment(tag, elements, {}, [], None, [])
