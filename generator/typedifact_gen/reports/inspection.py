"""Shows the intermediate model for `typedifact inspect`, as JSON values or as lines."""

from collections.abc import Iterator, Mapping, Sequence

from ..assemble.assembly import is_borrowed_service
from ..model.nodes import (
    CompositeUse,
    Element,
    Entry,
    Group,
    Message,
    Release,
    Segment,
    label,
    status,
)
from ..naming.names import entry_fields


def as_json(release: Release) -> dict[str, object]:
    """Returns a release as a JSON value.

    Origins and descriptions are left out, so every layout of one specification gives the
    same value.
    """

    def messages(interactive: bool) -> dict[str, object]:
        tables = release.messages.values()
        return {m.id: _message(m) for m in tables if m.interactive == interactive}

    def segments(defined: Mapping[str, Segment]) -> dict[str, object]:
        return {
            tag: {
                "name": segment.name,
                "elements": [_member(release, m) for m in segment.elements],
            }
            for tag, segment in defined.items()
            if not is_borrowed_service(segment, release)
        }

    return {
        "release": release.name,
        "messages": messages(False),
        "segments": segments(release.segments),
        "codes": {
            id: {code.value: code.name for code in found.codes}
            for id, found in release.code_lists.items()
        },
        "interactive_messages": messages(True),
        "interactive_segments": segments(release.interactive_segments),
    }


def _message(message: Message) -> dict[str, object]:
    return {
        "name": message.name,
        "identifier": message.identifier,
        "structure": [_entry(e) for e in message.structure],
    }


def _entry(entry: Entry) -> dict[str, object]:
    use = {"required": entry.required, "max": entry.max}
    if isinstance(entry, Group):
        children = [_entry(child) for child in entry.children]
        return {"group": entry.number, **use, "children": children}
    return {"segment": entry.tag, **use}


def _member(release: Release, member: Element | CompositeUse) -> dict[str, object]:
    common = {
        "id": member.id,
        "name": release.name_of(member),
        "required": member.required,
        "max": member.max,
    }
    if isinstance(member, Element):
        return {**common, "format": member.format}
    components = [_member(release, value) for value in release.values_of(member)]
    return {**common, "components": components}


def as_lines(release: Release) -> Iterator[str]:
    """Yields a summary of a release, and then the table of each message."""
    segments = len(release.segments) + len(release.interactive_segments)
    yield (
        f"{release.name}: messages {len(release.messages)}, segments {segments}, "
        f"composites {len(release.composites)}, code lists {len(release.code_lists)}"
    )
    for message in release.messages.values():
        yield ""
        yield f"{message.identifier} {message.name} ({message.origin})"
        yield from _rows(message.structure, release.segments_for(message), "  ")


def _rows(
    structure: Sequence[Entry], segments: Mapping[str, Segment], indent: str
) -> Iterator[str]:
    for entry, field in zip(structure, entry_fields(structure), strict=True):
        has_name = entry.tag in segments and not isinstance(entry, Group)
        name = segments[entry.tag].name if has_name else ""
        attribute = "" if entry.tag in ("UNT", "UIT") else f".{field}"
        yield f"{f'{indent}{label(entry)} {name}':<56} {status(entry.required)} {entry.max:<8} {attribute:<12} line {entry.origin.line}"
        if isinstance(entry, Group):
            yield from _rows(entry.children, segments, indent + "  ")
