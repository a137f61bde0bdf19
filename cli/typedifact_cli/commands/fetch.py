"""Implements `fetch`, which downloads UN releases, or lists those that are there."""

import os
import sys
import textwrap
from collections import defaultdict
from pathlib import Path
from typing import Annotated
from urllib.parse import urlsplit

import typer

from typedifact.tooling import MessageIdentifier
from typedifact_gen import home
from typedifact_gen.fetching import store
from typedifact_gen.fetching.addresses import address_of, is_zip_address
from typedifact_gen.model.errors import RequestError, SpecError
from typedifact_gen.model.releases import is_official, release_name

from ..console.streams import unwinding_on_termination
from ..console.terminal import complain, counted, note, progress_bar, say

_LICENCE = (
    "the directories belong to the UN, and using one means accepting its licence: "
    "use it within your organisation, and neither sell it nor pass on a changed copy"
)

Wanted = str | Path | None
"""A release, an archive on disk, or whichever release the zip of --from holds."""


def fetch(
    releases: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="RELEASE",
            help="A release such as D97A, or its zip on disk. With none, list what is there.",
        ),
    ] = None,
    mirror: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="URL",
            help="A mirror's folder that has d97a.zip, or the address of the zip itself.",
        ),
    ] = None,
) -> None:
    """Download UN releases, so that every command knows their messages."""
    parsed = (item for text in releases or () for item in _parse_argument(text))
    wanted = list(dict.fromkeys(parsed))
    if mirror is not None:
        _check_mirror(mirror, wanted)
        wanted = wanted or [None]
    if not wanted:
        _print_releases()
        return
    with unwinding_on_termination():
        failed = _fetch_all(wanted, mirror)
    raise typer.Exit(int(failed))


def _fetch_all(wanted: list[Wanted], mirror: str | None) -> bool:
    """Fetches each release, going on after a failure. Says whether any failed."""
    addresses = {w: address_of(w, mirror) for w in wanted if not isinstance(w, Path)}
    failed = False
    has_shown_licence = False
    for item in wanted:
        try:
            if isinstance(item, str) and store.is_present(item):
                _print_state(item, "is already there")
                continue
            store.check_writable()
            if not has_shown_licence:
                note(_LICENCE)
                has_shown_licence = True
            if isinstance(item, Path):
                archive = store.checked(store.read_archive(item), str(item), asked=None)
            else:
                archive = _downloaded(item, addresses[item])
            store.install(archive)
        except SpecError as error:
            complain(str(error))
            failed = True
            continue
        for text in archive.left_out:
            note(text)
        _print_state(archive.release, "is ready")
    return failed


def _parse_argument(text: str) -> list[Wanted]:
    """Returns the releases or the archive that one argument names.

    A release's name wins over a folder or a stray file of that name, but not over a zip.
    """
    names = [name.strip().upper() for name in text.split(",") if name.strip()]
    if names and all(map(is_official, names)):
        if os.path.isfile(text) and store.read_archive(Path(text)).startswith(b"PK"):
            return [Path(text)]
        return [release_name(name) for name in names]
    if os.path.isdir(text):
        raise RequestError(f"{text} is a folder; give the zip of a release")
    if os.path.exists(text):
        return [Path(text)]
    if "://" in text:
        raise RequestError("an address goes after --from")
    stem = Path(text).stem.upper()
    if is_official(stem) and home.can_fetch(release := release_name(stem)):
        raise RequestError(
            f"{text}: no such file; to download it, run: typedifact fetch {release}"
        )
    raise RequestError(f"{text!r} is neither a file nor a release such as D97A")


def _check_mirror(mirror: str, wanted: list[Wanted]) -> None:
    """Raises unless --from is a web address that suits the other arguments."""
    try:
        parts = urlsplit(mirror)
        is_web = (
            parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        )
    except ValueError:
        is_web = False
    if not is_web:
        raise RequestError(
            "--from takes an http or https address; give an archive on disk without it"
        )
    if "@" in parts.netloc:
        raise RequestError(
            "--from cannot log in; download the archive yourself, and give that file"
        )
    if any(isinstance(item, Path) for item in wanted):
        raise RequestError("--from is for releases by name, not for archives on disk")
    if is_zip_address(mirror) and len(wanted) > 1:
        raise RequestError("for several releases, --from takes the mirror's folder")
    if not is_zip_address(mirror) and not wanted:
        raise RequestError("name the release to take from the mirror, such as D97A")


def _downloaded(release: str | None, address: str) -> store.Archive:
    """Downloads and checks an archive. An error says how to get it with a browser."""
    from typedifact_gen.fetching.download import DownloadError, download

    say(f"Downloading {address}", to=sys.stderr)
    try:
        with progress_bar(release or "Downloading") as progress:
            data = download(address, progress)
        return store.checked(data, address, release)
    except DownloadError as error:
        cause = f"cannot download {release or 'the archive'}: {error}"
    except SpecError as error:
        cause = f"{error}; it was not kept"
    name = f"{(release or 'release').lower()}.zip"
    raise SpecError(
        f"{cause}\nOpen {address} in a browser, save it as {name}, then run:\n"
        f"  typedifact fetch {name}"
    )


def _print_state(release: str, state: str) -> None:
    messages = counted(len(home.fetched_identifiers(release)), "message")
    place = home.archive_path(release)
    say((release, "bold"), f" {state}: {messages}, in {place}", to=sys.stderr)


def _print_releases() -> None:
    """Prints the fetched releases, and the messages of the included ones."""
    import unedifact

    fetched = sorted(home.fetched_releases(), key=_by_age)
    say((f"Fetched, in {home.releases_folder()}:", "bold"))
    for release in fetched:
        state = (
            counted(len(home.fetched_identifiers(release)), "message")
            if store.is_indexed(release)
            else f"incomplete; run: typedifact fetch {release}"
        )
        say("  ", (release, "name"), f"  {state}")
    if not fetched:
        say("  none yet; to get one, run: typedifact fetch D97A")
    included = defaultdict(list)
    for identifier in map(MessageIdentifier.parse, sorted(unedifact.MESSAGES)):
        if is_official(identifier.directory):
            included[identifier.directory].append(identifier.type)
    say(("Included:", "bold"))
    for release in sorted(included, key=_by_age):
        first, *rest = textwrap.wrap(" ".join(included[release]), 70)
        say("  ", (release, "name"), f"  {first}")
        for line in rest:
            say(" " * 8, line)


def _by_age(release: str) -> tuple[bool, str]:
    """Returns a sort key that puts D80A to D99B before D00A."""
    return release[1] < "8", release[1:]
