"""Writes spec_sources/*.names from the UN's archives in TYPEDIFACT_DATA.

`typedifact_gen.assemble.names_from` says what these files hold, and why.
"""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from typedifact_gen.assemble.names_from import MESSAGE_TYPES, OTHER_LISTS
from typedifact_gen.assemble.sources import load
from typedifact_gen.included import SPEC_SOURCES, included_files, included_releases
from typedifact_gen.model.nodes import Code, CodeList, Origin, Release, segment_uses
from typedifact_gen.reports.extract import table_files
from typedifact_gen.scrape.table_format import VERSION


def further_names(name: str, archives: Mapping[str, Release]) -> str:
    """Returns the text of an included release's file, given all releases by their names."""
    (included,) = load(included_files(name), release=name)
    whole = archives[name]
    used = {id for r in archives.values() for id in _elements(r, included.messages)}
    lists = {id: own for id, own in whole.code_lists.items() if id in used}
    origin = Origin(name)
    types = tuple(Code(m.id, m.name, origin=origin) for m in whole.messages.values())
    lists[MESSAGE_TYPES] = CodeList(MESSAGE_TYPES, "Message type", types, origin=origin)
    others = whole.code_lists.keys() - lists.keys() - included.code_lists.keys()
    titles = (
        Code(id, whole.code_lists[id].name, origin=origin) for id in sorted(others)
    )
    lists[OTHER_LISTS] = CodeList(
        OTHER_LISTS, "Other code lists", tuple(titles), origin=origin
    )
    known = _definitions(included)
    further = _definitions(replace(whole, messages={}, code_lists=lists))
    comment = f"# Further names from the UN/EDIFACT directory {name}. Written by tools/further_names.py."
    head = f"typedifact-table {VERSION}\n{comment}\nrelease {name}"
    text = "\n\n".join([head, *(further[key] for key in further if key not in known)])
    return "".join(f"{line.rstrip()}\n" for line in text.splitlines())


def _definitions(release: Release) -> dict[tuple[str, ...], str]:
    """Returns the text of each definition in the table format, by its keyword and its id."""
    (text,) = table_files([release]).values()
    return {tuple(block.split()[:2]): block for block in text.split("\n\n")[1:]}


def _elements(release: Release, types: Iterable[str]) -> set[str]:
    """Returns the ids of the elements that some messages use in a release."""
    messages = [release.messages[kind] for kind in types if kind in release.messages]
    tags = {use.tag for message in messages for use in segment_uses(message)}
    segments = [release.segments[tag] for tag in tags & release.segments.keys()]
    members = (member for segment in segments for member in segment.elements)
    return {value.id for member in members for value in release.values_of(member)}


def whole_releases(data: Path) -> dict[str, Release]:
    """Returns the release in each archive of the outside data, by its name."""
    paths = sorted((data / "directories").glob("*.zip"))
    return {r.name: r for path in paths for r in load([path], need_layouts=False)}


if __name__ == "__main__":
    releases = whole_releases(Path(os.environ["TYPEDIFACT_DATA"]))
    for own in releases.keys() & included_releases():
        text = further_names(own, releases)
        (SPEC_SOURCES / f"{own.lower()}.names").write_text(text, encoding="utf-8")
