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
from ..naming import names
from ..python.message_views import segment_package
from ..python.segment_views import SegmentViews
from ..python.views import FieldView

WIDTH = 100
_HEADERS = ("UNB", "UNG", "UIB")


@dataclass(frozen=True)
class ElementListing:
    """Describes a data element or a component. Its fields are the keys of the JSON output."""

    position: str
    """The position as findings give it: `2.1` is the first component of the second element."""
    id: str
    name: str
    required: bool
    max: int
    format: str | None
    field: str | None
    type: str | None
    codes: str | None
    components: "list[ElementListing]"


@dataclass(frozen=True)
class SegmentListing:
    """Describes a segment. Its fields are the keys of the JSON output."""

    tag: str
    name: str
    interactive: bool
    module: str | None
    """The module of its class, if it has one. Only that of a header is an absolute name."""
    elements: list[ElementListing]


def layouts(release: Release, tags: Sequence[str]) -> list[SegmentListing]:
    """Returns the listings of the segments with these tags, in that order.

    Where a tag has both a batch and an interactive layout, the latter is listed only if the
    release has interactive messages.
    """
    has_interactive = any(m.interactive for m in release.messages.values())
    views = SegmentViews(release)
    found = []
    for tag in tags:
        batch = release.segments.get(tag)
        interactive = release.interactive_segments.get(tag)
        if batch:
            found.append(_layout(release, views, batch))
        # A service segment is one definition that serves as both, so it is shown once.
        if interactive and (
            not batch or (has_interactive and interactive.origin != batch.origin)
        ):
            found.append(_layout(release, views, interactive))
    return found


def _layout(release: Release, views: SegmentViews, segment: Segment) -> SegmentListing:
    folder = segment_package(segment.interactive)
    module: str | None = f"{names.package(release.name)}.{folder}"
    if segment.id in ENVELOPE_TAGS:
        module = "typedifact.headers" if segment.id in _HEADERS else None
    code_classes = names.code_list_classes(release)

    def listing(
        position: str, use: Element | CompositeUse, view: FieldView
    ) -> ElementListing:
        components = []
        if isinstance(use, CompositeUse):
            composite = release.composites[use.id]
            pairs = zip(composite.components, views.composite(composite).cls.fields)
            components = [
                listing(f"{position}.{n}", *pair) for n, pair in enumerate(pairs, 1)
            ]
        annotation = view.declaration.partition(" = ")[0].partition("  #")[0]
        return ElementListing(
            position,
            use.id,
            release.name_of(use),
            use.required,
            use.max,
            use.format if isinstance(use, Element) else None,
            view.name if module else None,
            annotation if module else None,
            code_classes.get(use.id),
            components,
        )

    pairs = zip(segment.elements, views.segment(segment).cls.fields)
    elements = [listing(str(n), *pair) for n, pair in enumerate(pairs, 1)]
    return SegmentListing(
        segment.id, segment.name, segment.interactive, module, elements
    )


def heading(release: Release, layout: SegmentListing) -> str:
    """Returns the line that stands above a segment's rows."""
    where = f"in {layout.module}" if layout.module else "no class: typedifact writes it"
    return f"{release.name} {layout.tag} {layout.name} ({where})"


def rows(members: Sequence[ElementListing], indent: str = "") -> Iterator[str]:
    """Yields the lines for some data elements and their components.

    A Python name spells out the UN's name, so the latter is printed only where there is no
    field.
    """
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
