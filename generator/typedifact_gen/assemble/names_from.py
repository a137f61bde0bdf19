"""Finds the release that `--names-from` names, and gives its names to the releases of a run.

That release must be known whole, or a name would depend on what is selected or fetched.
So beside each included table stands a file `.names` with the release's other segments and
composites, the titles of its other code lists, and the codes of those that the included
messages use in any release. Whatever needs more takes the release's archive.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace

from ..included import further_names, included_files
from ..model.errors import RequestError
from ..model.nodes import CodeList, Release
from ..model.releases import is_official, release_name
from ..naming.names_from import with_names_from
from ..scrape.sources import scrape
from .assembly import Assembly, ReleaseStore
from .fetched import download_advice
from .merging import ReleaseDefinitions

MESSAGE_TYPES = "0065"
"""The code list in which a `.names` file lists all message types of its release."""
OTHER_LISTS = "0000"
"""The code list in which it gives the id and the title of each list whose codes it lacks."""


def renamed(
    releases: dict[str, Release], stated: str, store: ReleaseStore
) -> dict[str, Release]:
    """Returns the releases with the names of the `stated` one."""
    if not is_official(stated.strip().upper()):
        raise RequestError(
            f"--names-from takes the name of a UN release, such as D96A, and not {stated!r}"
        )
    name = release_name(stated)
    others = [
        r
        for r in releases.values()
        if r.name != name and not r.name.startswith("SERVICE")
    ]
    reference = _reference(name, others, store)
    return releases | {r.name: with_names_from(r, reference) for r in others}


def _reference(name: str, others: Collection[Release], store: ReleaseStore) -> Release:
    """Returns all that is needed of a release: from the included files, or else its archive."""
    cause = f"{name} is neither included nor fetched"
    if further := further_names(name):
        included = ReleaseDefinitions(name, lambda _: None)
        for path in (*included_files(name), further):
            for _, definition in scrape(path, name, None, included.notify):
                included.add(definition)
        types = {code.value for code in included.code_lists.pop(MESSAGE_TYPES).codes}
        for title in included.code_lists.pop(OTHER_LISTS).codes:
            empty = CodeList(title.value, title.name, (), origin=title.origin)
            included.code_lists[empty.id] = empty
        reference = _whole(included, store)
        lacking = next(_lacking(reference, types, others), None)
        if lacking is None:
            return reference
        cause = f"{lacking} of {name} is not included"
    given = store.releases.get(name)
    # Only an archive has a directory of data elements.
    if archive := given if given and given.elements else store.fetched(name):
        return _whole(archive, store)
    raise RequestError(f"--names-from: {cause}; {download_advice(name)}")


def _whole(definitions: ReleaseDefinitions, store: ReleaseStore) -> Release:
    quiet = replace(definitions, notify=lambda _: None)
    return Assembly(quiet, store, None, need_layouts=False, use_fetched=False).release()


def _lacking(
    included: Release, types: Collection[str], others: Collection[Release]
) -> Iterator[str]:
    """Yields what the other releases need of a release, and its included files lack."""
    for other in others:
        for kind in other.messages:
            if kind in types and kind not in included.messages:
                yield f"the table of {kind}"
        for id in other.code_lists:
            if id in included.code_lists and not included.code_lists[id].codes:
                yield f"the code list {id}"
