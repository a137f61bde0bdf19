"""Shows what is inside segments: elements, status, formats and Python names."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..model.nodes import (
    ENVELOPE_TAGS,
    CompositeUse,
    Element,
    Release,
    Segment,
    status,
)
from ..python import names
from ..python.message_views import segment_package
from ..python.segment_views import SegmentViews
from ..python.views import FieldView

WIDTH = 100
_HEADERS = ("UNB", "UNG", "UIB")


@dataclass(frozen=True)
class Member:
    position: str
    """As findings count: `2.1` is the first component of the second element."""
    id: str
    name: str
    required: bool
    max: int
    format: str | None
    field: str | None
    type: str | None
    codes: str | None
    components: "list[Member]"


@dataclass(frozen=True)
class Layout:
    tag: str
    name: str
    interactive: bool
    module: str | None
    """Where its class is: absolute for a header, else within a generated package."""
    elements: list[Member]


def layouts(release: Release, tags: Sequence[str]) -> list[Layout]:
    """In the order of `tags`. An interactive layout is shown beside interactive messages."""
    has_interactive = any(m.interactive for m in release.messages.values())
    views, found = SegmentViews(release), []
    for tag in tags:
        batch, other = release.segments.get(tag), release.interactive_segments.get(tag)
        is_apart = other and (not batch or other.origin != batch.origin)
        if batch:
            found.append(_layout(release, views, batch))
        if other and is_apart and (has_interactive or not batch):
            found.append(_layout(release, views, other))
    return found


def _layout(release: Release, views: SegmentViews, segment: Segment) -> Layout:
    folder = segment_package(segment.interactive)
    module: str | None = f"{names.package(release.name)}.{folder}"
    if segment.id in ENVELOPE_TAGS:
        module = "typedifact.headers" if segment.id in _HEADERS else None
    code_classes = names.code_list_classes(release)

    def member(position: str, use: Element | CompositeUse, view: FieldView) -> Member:
        components = []
        if isinstance(use, CompositeUse):
            composite = release.composites[use.id]
            pairs = zip(composite.components, views.composite(composite).cls.fields)
            components = [
                member(f"{position}.{n}", *pair) for n, pair in enumerate(pairs, 1)
            ]
        return Member(
            position,
            use.id,
            release.name_of(use),
            use.required,
            use.max,
            use.format if isinstance(use, Element) else None,
            view.name if module else None,
            (
                view.declaration.partition(" = ")[0].partition("  #")[0]
                if module
                else None
            ),
            code_classes.get(use.id),
            components,
        )

    pairs = zip(segment.elements, views.segment(segment).cls.fields)
    elements = [member(str(n), *pair) for n, pair in enumerate(pairs, 1)]
    return Layout(segment.id, segment.name, segment.interactive, module, elements)


def heading(release: Release, layout: Layout) -> str:
    where = f"in {layout.module}" if layout.module else "no class: typedifact writes it"
    return f"{release.name} {layout.tag} {layout.name} ({where})"


def rows(members: Sequence[Member], indent: str = "") -> Iterator[str]:
    """A Python name spells out the UN's, so the two are not both printed."""
    for m in members:
        use = status(m.required) + (f" {m.max}" if m.max > 1 else "")
        start = f"  {indent}{m.position:<{7 - len(indent)}} {m.id}  {use:<4} {m.format or '':<8} {indent}"
        text = f".{m.field}: {m.type}" if m.field else m.name
        if m.field and len(start + text) > WIDTH:
            yield f"{start}.{m.field}:"
            yield f"{'':{len(start) + 4}}{m.type}"
        else:
            yield start + text
        yield from rows(m.components, "  ")
