"""Checks that an archive is a whole UN release, and puts it among the fetched ones."""

import os
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .. import home
from ..model.errors import SpecError
from ..model.nodes import Composite, Segment
from ..model.releases import is_official
from ..scrape.files import MAX_FILE_SIZE, MESSAGE_FILE, files_in


class Archive(NamedTuple):
    data: bytes
    release: str
    identifiers: list[str]
    left_out: list[str]
    """The notes on messages whose table has no single reading."""


def read_archive(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_SIZE + 1)  # scraping refuses more
    except OSError as error:
        raise SpecError(f"{path}: {error.strerror}") from None


def checked(data: bytes, source: str, asked: str | None) -> Archive:
    """Scrapes the very bytes that will be kept. `source` names them in errors."""
    from ..assemble.assembly import is_borrowed_service
    from ..assemble.sources import load

    if not data.startswith(b"PK"):
        seems = "a web page" if b"<" in data[:100] else "not a zip archive"
        raise SpecError(f"{source}: this is {seems}; give the zip of a UN release")
    notes: list[str] = []
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch, "archive.zip")
        copy.write_bytes(data)
        try:
            releases = load([copy], notify=notes.append)
        except SpecError as error:
            cause = str(error).replace(str(copy), source)
            if "holds no specification" in cause:
                cause = f"{source}: holds no UN/EDIFACT release"
            raise SpecError(cause) from None
    if len(releases) > 1:
        names = " and ".join(release.name for release in releases)
        raise SpecError(f"{source}: holds {names}; give each in an archive of its own")
    if not releases or not is_official(releases[0].name):
        raise SpecError(f"{source}: holds no UN/EDIFACT release")
    (release,) = releases
    if asked not in (None, release.name):
        raise SpecError(f"{source}: holds {release.name}, not {asked}")
    # Loading borrows from what is included or fetched, so it passes for a fragment too.
    messages = release.messages.values()
    layouts: list[Segment | Composite] = [
        *release.segments.values(),
        *release.interactive_segments.values(),
        *release.composites.values(),
    ]
    if not (
        any(MESSAGE_FILE.fullmatch(Path(m.origin.file).name) for m in messages)
        and all(
            layout.origin.file.startswith(str(copy))
            or is_borrowed_service(layout, release)
            for layout in layouts
        )
    ):
        raise SpecError(
            f"{source}: holds only a part of {release.name}; give the UN's whole archive"
        )
    return Archive(
        data,
        release.name,
        sorted(message.identifier for message in messages),
        [
            note.replace(str(copy), f"{release.name.lower()}.zip")
            for note in notes
            if note.endswith("left out")
        ],
    )


def is_indexed(release: str) -> bool:
    is_zip = zipfile.is_zipfile(home.archive_path(release))
    return is_zip and bool(home.fetched_identifiers(release))


def is_kept(release: str) -> bool:
    """Whether the release is there, with its index, and undamaged by its checksums."""
    if not is_indexed(release):
        return False
    try:
        # Only what scraping reads: the UN's D11B has a wrong checksum on its prose.
        for file in files_in(home.archive_path(release)):
            file.read()
    except SpecError:
        return False
    return True


def check_writable() -> None:
    """So that no download is made in vain. It creates nothing."""
    folder = home.releases_folder().absolute()
    nearest = next(p for p in (folder, *folder.parents) if os.path.lexists(p))
    if not os.path.isdir(nearest):
        raise _unwritable(f"{nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise _unwritable("Permission denied")


def keep(archive: Archive) -> None:
    release, folder = archive.release, home.releases_folder()
    lost = set(home.fetched_identifiers(release)) - set(archive.identifiers)
    if lost and is_kept(release):
        raise SpecError(
            f"this archive lacks messages of the {release} that is already there, such as "
            f"{min(lost).partition(':')[0]}; to replace that, first delete {home.archive_path(release)}"
        )
    new_folders = [p for p in (folder, *folder.parents) if not os.path.lexists(p)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".fetch-", dir=folder) as staging:
            _move_in(archive, Path(staging))
    except BaseException as error:
        for new in new_folders:
            with suppress(OSError):
                new.rmdir()
        if isinstance(error, OSError):
            raise _unwritable(error.strerror or str(error)) from None
        raise


def _move_in(archive: Archive, staging: Path) -> None:
    """The index goes first, since a release counts as fetched once its archive is there."""
    target, index = home.archive_path(archive.release), home.index_path(archive.release)
    lines = "".join(f"{identifier}\n" for identifier in archive.identifiers)
    new_archive = _written(staging / "archive", archive.data)
    new_index = _written(staging / "index", lines.encode("ascii", "replace"))
    earlier = _written(staging / "old", index.read_bytes()) if index.is_file() else None
    try:
        os.replace(new_index, index)
        os.replace(new_archive, target)
    except BaseException:
        if new_archive.exists() and not new_index.exists():
            if earlier:
                os.replace(earlier, index)
            elif not target.is_file():  # or another run has just finished
                index.unlink()
        raise


def _written(path: Path, data: bytes) -> Path:
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    return path


def _unwritable(cause: str) -> SpecError:
    return SpecError(
        f"cannot write to {home.releases_folder()}: {cause}; set TYPEDIFACT_HOME to another folder"
    )
