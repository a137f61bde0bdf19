"""Runs the fast path: the compiled engine if there is one, or else the generated serializer."""

from collections.abc import Callable
from functools import cache, partial

from .._engine.loading import compiled, engine
from .._model.generated import module_beside
from .._model.layout import Node, Segment
from .._reading.generated_support import CODECS
from .._rules.levels import Level
from .._syntax.plain import SEGMENT, Irregular, join_segment
from .segment_buffer import Target
from .values import segment_elements


@cache
def _serializer_of(level: Level) -> Callable[[list[str], Node], None]:
    """Returns the generated function that writes a message or a group."""
    module = module_beside(level.message, "serializer")
    write: Callable[[list[str], Node], None] = getattr(module, f"write_{level.name}")
    return write


def _write_segment(cls: type, segment: object) -> str:
    """Writes a segment that the engine leaves to the generated code."""
    return CODECS[cls].write(segment)


def _write_as_it_stands(target: Target, cls: type, segment: object) -> str:
    """Writes a segment even if its values are faulty, so that the engine can go on."""
    try:
        return _write_segment(cls, segment)
    except Irregular:
        if not isinstance(segment, Segment) or type(segment) is not cls:
            raise
    elements, mistyped = segment_elements(segment, target.dialect)
    plain = join_segment(elements, segment._layout.repeatable)
    # A header decides the trailer, and line breaks and transliteration need the target.
    is_header = segment.tag in ("UNH", "UIH")
    if mistyped or is_header or target.transliterates or "\n" in plain or "\r" in plain:
        raise Irregular
    return plain


def plain_of(
    level: Level, node: Node, lenient: Target | None = None
) -> tuple[str, int]:
    """Returns a valid message or group in plain form, and the number of its segments.

    SEGMENT follows each segment. Anything that is not valid raises Irregular, except that
    the engine writes faulty values for a `lenient` target, whose findings nobody sees.
    """
    try:
        if engine.is_on:
            other = partial(_write_as_it_stands, lenient) if lenient else _write_segment
            written = compiled.write(level.compiled_layout, node, other)
        else:
            texts: list[str] = []
            _serializer_of(level)(texts, node)
            written = SEGMENT.join([*texts, ""]), len(texts)
    except (AttributeError, TypeError):  # a field's type is wrong
        raise Irregular from None
    level.checked(node)
    return written
