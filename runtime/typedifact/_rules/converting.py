"""Converts between wire text and plain form with the engine, where the text is ordinary."""

from functools import lru_cache

from .._engine.loading import compiled, engine
from .._syntax.dialect import Dialect
from .._syntax.plain import MARK


@lru_cache(maxsize=64)
def _converter(dialect: Dialect) -> "compiled.Converter | None":
    """Returns the engine's converter, unless the separators are too odd for it."""
    separators = dialect.wire_of | {MARK: dialect.separators.decimal}
    release = dialect.separators.release or ""
    if dialect.clashes or max(release, *separators.values()) > "\xff":
        return None
    return compiled.Converter(separators, release, dialect.special, dialect.dropped)


def plain_if_ordinary(wire: str, dialect: Dialect) -> str | None:
    """Returns what `Dialect.to_plain` would, or None. A result has no needless release."""
    converter = engine.is_on and _converter(dialect)
    return converter.to_plain(wire) if converter else None


def to_wire(plain: str, dialect: Dialect, line_end: str = "") -> str:
    """Returns what `Dialect.to_wire` would."""
    converter = engine.is_on and _converter(dialect)
    wire = converter.to_wire(plain, line_end) if converter else None
    return dialect.to_wire(plain, line_end) if wire is None else wire
