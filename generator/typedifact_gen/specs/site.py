"""Works out, from the arguments of `docs`, how the site's classes are made, and what it lacks."""

import keyword
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..assemble.fetched import files_of, named_release
from ..assemble.sources import Sources
from ..home import fetched_archive
from ..included import included_files
from ..model.errors import RequestError
from ..model.nodes import Message
from ..reports.site.import_lines import INCLUDED_PACKAGE, SiteSources
from ..scrape.sources import Unread, scrape

_MAX_LISTED = 12


def package_name(given: str | None) -> str | None:
    """Returns the value of --package as an import has it. `myapp/edi` gives `myapp.edi`."""
    if given is None or given == INCLUDED_PACKAGE:
        return None
    parts = ".".join(Path(given).parts).split(".")
    if not all(part.isidentifier() and not keyword.iskeyword(part) for part in parts):
        raise RequestError(
            f"--package takes the name by which you import your package, such as myapp.edi, not {given!r}"
        )
    return ".".join(parts)


def site_sources(
    specs: Sequence[Path],
    messages: Sequence[str] | None,
    release: str | None,
    package: str | None,
    sources: Sources,
) -> SiteSources:
    """Returns the arguments for the `generate` commands that the pages show."""
    options = ["--release", release] if release else []
    if other := next((r.names_from for r in sources.releases if r.names_from), None):
        options += ["--names-from", other.name]
    selected = ["--messages", ",".join(messages)] if messages else []
    for_all = [_argument(_as_docs_reads(spec)) for spec in specs]
    for_one = [_argument(spec) for spec in _without_guides(specs, sources)]
    return SiteSources([*for_all, *selected, *options], [*for_one, *options], package)


def _argument(spec: Path) -> str:
    return f"./{spec}" if str(spec).startswith("-") else str(spec)


def _as_docs_reads(spec: Path) -> Path:
    """Returns the archive of a fetched release whose name `generate` takes for the included."""
    name = named_release(spec)
    return (fetched_archive(name) or spec) if name and included_files(name) else spec


def _without_guides(specs: Sequence[Path], sources: Sources) -> list[Path]:
    files = {Path(guide.file.origin.file) for guide in sources.guides}
    return [spec for spec in specs if spec not in files]


def notes_on_left_out(
    specs: Sequence[Path], release: str | None, sources: Sources
) -> Iterator[str]:
    """Yields a note for each release of which the site has only what its guides need."""
    if not sources.guides:
        return
    given: dict[str, set[str]] = defaultdict(set)
    for spec in _without_guides(specs, sources):
        named = named_release(spec)
        for path in files_of(named, prefer_fetched=True) if named else [spec]:
            for name, found in scrape(path, named or release, (), lambda _: None):
                if isinstance(found, Message | Unread):
                    given[name].add(found.id)
    shown = {own.name: own.messages.keys() for own in sources.releases}
    for name, types in sorted(given.items()):
        if left_out := sorted(types - set(shown.get(name, ()))):
            listed = ", ".join(left_out[:_MAX_LISTED])
            more = ", ..." if left_out[_MAX_LISTED:] else ""
            yield (
                f"the site leaves out {len(left_out)} of the {len(types)} messages of {name}, "
                f"which no guide needs ({listed}{more}); name those that you want with --messages"
            )
