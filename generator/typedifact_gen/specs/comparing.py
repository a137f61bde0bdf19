"""Loads the two releases that `diff` compares."""

from pathlib import Path

from ..assemble.fetched import download_advice, named_release
from ..assemble.merging import Notify
from ..assemble.selection import selection
from ..assemble.sources import load
from ..home import fetched_archive
from ..included import included_files
from ..model.errors import RequestError
from ..model.nodes import Release
from ..model.releases import is_official
from .remarks import check_release, is_archive


def load_sides(
    specs: list[Path],
    messages: list[str] | None,
    release: str | None,
    notify: Notify,
    names_from: str | None = None,
) -> list[Release]:
    """Returns the release in each of two specs, which is empty if it has none of `messages`."""
    named = [named_release(spec) for spec in specs]
    # A whole release is compared only with another, or most of it would seem to be new.
    are_whole = all(
        fetched_archive(name) if name else is_archive(spec)
        for name, spec in zip(named, specs)
    )
    sides = []
    for name, spec in zip(named, specs):
        found = load(
            [spec],
            messages,
            release,
            notify,
            need_layouts=False,
            must_exist=False,
            prefer_fetched=are_whole,
            names_from=names_from,
        )
        if len(found) > 1:
            names = ", ".join(r.name for r in found)
            raise RequestError(f"{spec} has several releases ({names}); give one")
        empty = Release(name or spec.name, {}, {}, {}, {}, {})
        sides.append(found[0] if found else empty)
    check_release(release, specs, sides, notify)
    if absent := [entry for entry in messages or () if not _is_in(entry, sides)]:
        # Loading raises a better error, with a suggestion, unless another release has it.
        check_release(release, specs, load(specs, absent, release, notify), notify)
        raise RequestError(f"{absent[0]} is of neither release that is compared")
    if not are_whole:
        _note_if_partial(named, sides, bool(messages), notify)
    return sides


def _is_in(entry: str, sides: list[Release]) -> bool:
    return any(selection([entry]).of(s.name) & s.messages.keys() for s in sides)


def _note_if_partial(
    named: list[str | None], sides: list[Release], is_selective: bool, notify: Notify
) -> None:
    """Says if a side lacks messages only because they are not included, and how to get them.

    Otherwise they would pass for a difference between the releases.
    """
    official = [name for name in named if name and is_official(name)]
    for name, side, other in zip(named, sides, sides[::-1]):
        lacks = other.messages.keys() - side.messages.keys()
        if not (name and name in official and included_files(name) and lacks):
            continue
        needed = [name] if is_selective else official
        cures = [download_advice(n) for n in needed if not fetched_archive(n)]
        if not is_selective and official != named:
            archive = fetched_archive(name)
            cures = [f"give {archive}"] if archive else cures
        if cure := " and ".join(cures):
            notify(f"{name} stands for its included messages; for all, {cure}")
