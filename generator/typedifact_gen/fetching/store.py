"""Checks that an archive is a whole UN release, and stores it among the fetched releases."""

import os
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from typedifact.tooling import MessageIdentifier

from .. import home
from ..model.errors import NoSpecificationError, SpecError
from ..model.nodes import Composite, Release, Segment
from ..model.releases import is_official
from ..scrape.files import MAX_FILE_SIZE, MESSAGE_FILE, files_in


class Archive(NamedTuple):
    """Holds the zip of a release that has passed its checks."""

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
    """Scrapes the bytes that will be stored, and raises unless they are one whole release.

    `source` names them in errors. `asked` is the release that they should be.
    """
    # Imported here, so that a command which only uses a release loads no scraper.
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
        except NoSpecificationError:
            releases = []
        except SpecError as error:
            raise SpecError(str(error).replace(str(copy), source)) from None
    if len(releases) > 1:
        names = " and ".join(release.name for release in releases)
        raise SpecError(f"{source}: holds {names}; give each in an archive of its own")
    if not releases or not is_official(releases[0].name):
        raise SpecError(f"{source}: holds no UN/EDIFACT release")
    (release,) = releases
    if asked not in (None, release.name):
        raise SpecError(f"{source}: holds {release.name}, not {asked}")
    if not _is_whole(release, copy):
        raise SpecError(
            f"{source}: holds only a part of {release.name}; give the UN's whole archive"
        )
    identifiers = sorted(message.identifier for message in release.messages.values())
    name = f"{release.name.lower()}.zip"
    left_out = [n.replace(str(copy), name) for n in notes if n.endswith("left out")]
    return Archive(data, release.name, identifiers, left_out)


def _is_whole(release: Release, archive: Path) -> bool:
    """Says whether the archive itself has the UN's message files and all their layouts.

    Loading succeeds for a fragment too, since it falls back on included and fetched releases.
    """
    from ..assemble.assembly import is_borrowed_service

    files = [Path(message.origin.file).name for message in release.messages.values()]
    layouts: list[Segment | Composite] = [
        *release.segments.values(),
        *release.interactive_segments.values(),
        *release.composites.values(),
    ]
    return any(map(MESSAGE_FILE.fullmatch, files)) and all(
        item.origin.file.startswith(str(archive)) or is_borrowed_service(item, release)
        for item in layouts
    )


def is_indexed(release: str) -> bool:
    """Says whether both the archive and its list of messages are there."""
    is_zip = zipfile.is_zipfile(home.archive_path(release))
    return is_zip and bool(home.fetched_identifiers(release))


def is_intact(release: str) -> bool:
    """Says whether the release is there with its index, and its checksums are right."""
    if not is_indexed(release):
        return False
    try:
        # Only what scraping reads: the UN's D11B has a wrong checksum on its prose.
        for file in files_in(home.archive_path(release)):
            file.read()
    except SpecError:
        return False
    return True


def is_present(release: str) -> bool:
    """Says whether the release needs no download. An archive copied in by hand is indexed now."""
    if is_intact(release):
        return True
    if path := home.fetched_archive(release):
        with suppress(SpecError):
            install(checked(read_archive(path), str(path), release))
            return True
    return False


def check_writable() -> None:
    """Raises if no release could be stored, so that no download is in vain. It creates nothing."""
    folder = home.releases_folder().absolute()
    nearest = next(p for p in (folder, *folder.parents) if os.path.lexists(p))
    if not os.path.isdir(nearest):
        raise _unwritable(f"{nearest} is not a folder")
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise _unwritable("Permission denied")


def install(archive: Archive) -> None:
    """Stores the archive and its index. After a failure, all is as it was before."""
    release = archive.release
    folder = home.releases_folder()
    lost = set(home.fetched_identifiers(release)) - set(archive.identifiers)
    if lost and is_intact(release):
        raise SpecError(
            f"this archive lacks messages of the {release} that is already there, such as "
            f"{MessageIdentifier.parse(min(lost)).type}; to replace that, first delete {home.archive_path(release)}"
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
    """Writes both files in `staging`, and then renames them into place.

    The index goes first, since a release counts as fetched once its archive is there.
    """
    target = home.archive_path(archive.release)
    index = home.index_path(archive.release)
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
    """Writes a file through to the disk, and returns its path."""
    with path.open("wb") as file:
        file.write(data)
        file.flush()
        os.fsync(file.fileno())
    return path


def _unwritable(cause: str) -> SpecError:
    return SpecError(
        f"cannot write to {home.releases_folder()}: {cause}; set TYPEDIFACT_HOME to another folder"
    )
