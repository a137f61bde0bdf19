"""Runs the fast path: the compiled engine if there is one, or else the generated serializer."""

from collections.abc import Callable
from functools import cache

from .._engine.loading import compiled, engine
from .._model.generated import module_beside
from .._model.layout import Node
from .._reading.generated_support import CODECS
from .._rules.levels import Level
from .._syntax.plain import SEGMENT, Irregular


@cache
def _serializer_of(level: Level) -> Callable[[list[str], Node], None]:
    """Returns the generated function that writes a message or a group."""
    module = module_beside(level.message, "serializer")
    write: Callable[[list[str], Node], None] = getattr(module, f"write_{level.name}")
    return write


def _write_segment(cls: type, segment: object) -> str:
    """Writes a segment that the engine leaves to the generated code."""
    return CODECS[cls].write(segment)


def plain_of(level: Level, node: Node) -> tuple[str, int]:
    """Returns a valid message or group in plain form, and the number of its segments.

    SEGMENT follows each segment. Anything that is not valid raises Irregular.
    """
    try:
        if engine.is_on:
            written = compiled.write(level.compiled_layout, node, _write_segment)
        else:
            texts: list[str] = []
            _serializer_of(level)(texts, node)
            written = SEGMENT.join([*texts, ""]), len(texts)
    except (AttributeError, TypeError):  # a field's type is wrong
        raise Irregular from None
    level.checked(node)
    return written
