"""Writes a valid UNB or UNG. Their formats vary by version, so they have no generated code."""

from .._engine.loading import compiled, engine
from .._model.layout import Part, Segment
from .._reading.generated_support import matches_layout
from .._rules.envelope_headers import compiled_header
from .._syntax.plain import COMPONENT, ELEMENT


def plain_header(header: Segment, *versions: int) -> str:
    """Returns the plain form of a UNB or UNG that suits one of these versions, or else ""."""
    layout = header._layout
    if layout.id not in ("UNB", "UNG"):
        return ""
    if engine.is_on:
        for version in versions:
            if plain := compiled.write_segment(
                compiled_header(layout, version), header
            ):
                return plain
    plain = _joined(header)
    return plain if any(matches_layout(layout, plain, v) for v in versions) else ""


def _joined(header: Segment) -> str:
    """Returns a segment in plain form, or "" unless all its values are printable text."""
    layout = header._layout
    elements = [layout.id]
    for member, item in zip(layout.members, layout.fields_of(header)):
        if item is None:
            elements.append("")
            continue
        values: tuple[object, ...] = (item,)
        if isinstance(member, Part):
            if not isinstance(item, member.cls):
                return ""
            values = item._layout.fields_of(item)
        texts = []
        for value in values:
            if value is None:
                texts.append("")
            elif isinstance(value, str) and value.isprintable():
                texts.append(value)
            else:
                return ""
        elements.append(COMPONENT.join(texts).rstrip(COMPONENT))
    return ELEMENT.join(elements).rstrip(ELEMENT)
