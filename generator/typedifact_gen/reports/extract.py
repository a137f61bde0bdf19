"""Writes releases in the table format, without their descriptions."""

import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from pathlib import Path

from ..assemble.assembly import is_borrowed_service
from ..model.errors import SpecError
from ..model.nodes import CompositeUse, Element, Entry, Group, Release, label, status
from ..model.releases import identifier
from ..output.staging import staged
from ..scrape.table_format import VERSION


def table_files(releases: Sequence[Release]) -> dict[str, str]:
    """Returns the text of a table file for each release, by file name."""
    return {
        f"{release.name.lower()}.table": _stamp("\n".join(_lines(release)) + "\n")
        for release in releases
    }


def write_tables(releases: Sequence[Release], folder: Path) -> None:
    """Writes a table file for each release. Refuses to overwrite one that was edited by hand."""
    texts = table_files(releases)
    files = {folder / name: text.encode() for name, text in texts.items()}
    for path in files:
        if path.is_symlink() or (
            path.exists() and not _is_untouched(path.read_bytes())
        ):
            raise SpecError(
                f"{path} exists and may have been edited; remove it, or choose another --out"
            )
    with ExitStack() as stack:
        ready = [stack.enter_context(staged(folder, data)) for data in files.values()]
        for whole, path in zip(ready, files):
            whole.replace(path)


def _stamp(body: str) -> str:
    """Puts the first line before a table, and a checksum by which an edit can be noticed."""
    checksum = zlib.crc32(body.encode())
    return f"typedifact-table {VERSION}\n# Written by typedifact extract ({checksum:08x}). It may be edited.\n{body}"


def _is_untouched(data: bytes) -> bool:
    """Says whether a file is just as `extract` wrote it."""
    text = data.decode(errors="replace")
    return text == _stamp(text.split("\n", 2)[-1])


def _lines(release: Release) -> Iterator[str]:
    """Yields the lines of a table file, without the service segments that every release gets."""
    yield f"release {release.name}"
    for message in release.messages.values():
        is_standard = message.identifier == identifier(message.id, release.name)
        yield f"\nmessage {message.id if is_standard else message.identifier}  {message.name}"
        yield from _rows(message.structure, "  ")
    for segment in (*release.segments.values(), *release.interactive_segments.values()):
        if not is_borrowed_service(segment, release):
            yield f"\n{'interactive-' if segment.interactive else ''}segment {segment.id}  {segment.name}"
            yield from (_member(release, member) for member in segment.elements)
    for composite in release.composites.values():
        if not is_borrowed_service(composite, release):
            yield f"\ncomposite {composite.id}  {composite.name}"
            yield from (_member(release, member) for member in composite.components)
    for code_list in release.code_lists.values():
        yield f"\ncodes {code_list.id}  {code_list.name}"
        yield from (f"  {code.value:<4} {code.name}" for code in code_list.codes)


def _rows(structure: Sequence[Entry], indent: str) -> Iterator[str]:
    for entry in structure:
        yield f"{indent}{label(entry):<5} {status(entry.required)} {entry.max}"
        if isinstance(entry, Group):
            yield from _rows(entry.children, indent + "  ")


def _member(release: Release, member: Element | CompositeUse) -> str:
    format = member.format if isinstance(member, Element) else ""
    return f"  {member.id}  {status(member.required)} {member.max:<2} {format:<8} {release.name_of(member)}"
