"""Finds the files in archives and folders. Archives are read in memory, never unpacked."""

import io
import lzma
import os
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import NoReturn

from ..model.errors import SpecError

# The largest release needs 3 MB in one member, 15 MB in all, 250 members and 2 levels.
MAX_FILE_SIZE = 32 * 2**20
MAX_UNPACKED_SIZE = 256 * 2**20
MAX_MEMBERS = 10_000
MAX_NESTING = 4

_DIRECTORY = r"(?:ED|TR|ID)(?:SD|CD|ED)|UNCL"
MESSAGE_FILE = re.compile(r"([A-Z]{6})_[A-Z]\.[0-9]{2}[A-Z](?:\.\w+)?", re.IGNORECASE)
_RELEASE_FILE = re.compile(
    rf"{MESSAGE_FILE.pattern}|(?:{_DIRECTORY})(?:-[0-9])?\.[0-9]{{2}}[A-Z](?:\.\w+)?"
    rf"|(?:{_DIRECTORY}|(?:ED|TR|ID)MD)(?:[-_]?D?[0-9]{{2}}[A-Z])?\.ZIP",
    re.IGNORECASE,
)
_NAMES_A_RELEASE = re.compile(r"(?i)(?<![a-z])d\.?[0-9]{2}[a-z]")
_ZIP_ERRORS = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    RuntimeError,
    ValueError,
    OverflowError,
)


@dataclass(frozen=True)
class File:
    """Stands for one file of a source, whose content is read only when it is needed."""

    path: str
    """The path to show the user. That of an archive's member starts with the archive's."""
    read: Callable[[], bytes]
    named: bool = False
    """Whether the user gave this very file, which must then be a specification."""
    official: bool = False
    """Whether it is named as the files of a UN release are."""
    may_be_prose: bool = False
    """Whether to pass over it without a word if it is no specification."""

    @property
    def name(self) -> str:
        return _base_name(self.path)


def _base_name(path: str) -> str:
    return re.split(r"[/\\]", path)[-1]


def _is_official(path: str) -> bool:
    """Says whether a file is named as those of a UN release are, such as `EDSD.96A`."""
    return _RELEASE_FILE.fullmatch(_base_name(path)) is not None


def _is_zip(path: str) -> bool:
    return path.lower().endswith(".zip")


def _is_hidden(path: str) -> bool:
    return _base_name(path).startswith(".") or "__MACOSX" in path


def files_in(source: Path) -> Iterator[File]:
    """Yields the files of a source: those in a folder or a zip archive, or the file itself."""
    try:
        if source.is_dir():
            yield from _files_in_folder(source)
            return
        data = _read(source)
    except OSError as error:
        raise SpecError(f"{error.filename or source}: {error.strerror}") from None
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        yield from _Archive(str(source)).files(str(source), data, 1)
    else:
        yield File(str(source), lambda: data, named=True)


def _read(path: Path) -> bytes:
    """Returns the content of a file. That of a pipe is remembered.

    A pipe gives its content only once, and a source is read twice: for guides, then for the
    rest.
    """
    if path.exists() and not path.is_file():
        return _read_pipe(path)
    return _read_file(path)


@cache
def _read_pipe(path: Path) -> bytes:
    return _read_file(path)


def _read_file(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_SIZE + 1)
    except OSError as error:
        raise SpecError(f"{path}: {error.strerror}") from None
    if len(data) > MAX_FILE_SIZE:
        raise SpecError(
            f"{path}: larger than the limit of {MAX_FILE_SIZE >> 20} MB for a source"
        )
    return data


def _paths_in(folder: Path) -> list[Path]:
    """Returns the files below a folder that are not hidden, in the order to read them in.

    The UN's files come first, so that hand-written files beside them win.
    """
    paths: list[Path] = []
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if not _is_hidden(name)]
        paths += [Path(parent, name) for name in names if not _is_hidden(name)]
        if len(paths) > MAX_MEMBERS:
            raise SpecError(f"{folder}: has more than the limit of {MAX_MEMBERS} files")
    return sorted(
        filter(Path.is_file, paths),
        key=lambda p: (not (_is_zip(p.name) or _is_official(p.name)), str(p).lower()),
    )


def _files_in_folder(folder: Path) -> Iterator[File]:
    """Yields the files below a folder that may be sources, and those in its archives."""
    paths = _paths_in(folder)
    # In an unpacked release, whatever has no official name is the UN's prose.
    in_release = any(
        _is_official(p.name) and not MESSAGE_FILE.fullmatch(p.name) for p in paths
    )
    for path in paths:
        official = _is_official(path.name)
        if _is_zip(path.name):
            if official or not in_release or _NAMES_A_RELEASE.search(path.name):
                yield from _archive_in_folder(path)
        elif path.suffix == ".names":  # only `--names-from` reads these
            continue
        elif official or not in_release or path.suffix in (".table", ".guide"):
            yield File(str(path), partial(_read, path), official=official)
        elif path.parent == folder:  # a document beside the release, or its read-me
            yield File(str(path), partial(_read, path), may_be_prose=True)


def _archive_in_folder(path: Path) -> Iterator[File]:
    """Yields the files in an archive that was found in a folder.

    An archive that is not named as a release may be anything. If it is broken, it is
    yielded as one file that cannot be read, which the scraper may then skip.
    """
    try:
        yield from list(_Archive(str(path)).files(str(path), _read(path), 1))
    except SpecError as error:
        if _is_official(path.name) or _NAMES_A_RELEASE.search(path.name):
            raise
        yield File(str(path), partial(_refuse, error))


def _refuse(error: SpecError) -> NoReturn:
    raise error


class _Archive:
    """Reads a zip archive and those inside it, and holds them together to the limits."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._members = 0
        self._size = 0

    def files(self, path: str, data: bytes, depth: int) -> Iterator[File]:
        """Yields the files in the archive `data`, which is nested `depth` levels deep."""
        if depth > MAX_NESTING:
            raise SpecError(
                f"{path}: archives are nested deeper than the limit of {MAX_NESTING}"
            )
        # Counted before the directory is parsed, which would take long for millions.
        self._members += data.count(b"PK\x01\x02")
        if self._members > MAX_MEMBERS:
            raise SpecError(
                f"{self._path}: has more than the limit of {MAX_MEMBERS} members"
            )
        try:
            archive = zipfile.ZipFile(io.BytesIO(data))
        except _ZIP_ERRORS as error:
            raise SpecError(
                f"{path}: a damaged or incomplete zip archive ({error})"
            ) from None
        for member in _members_to_read(archive):
            self._size += member.file_size
            inner = f"{path}/{member.filename}"
            if member.file_size > MAX_FILE_SIZE:
                raise SpecError(
                    f"{inner}: unpacks to more than the limit of {MAX_FILE_SIZE >> 20} MB for a member"
                )
            if self._size > MAX_UNPACKED_SIZE:
                raise SpecError(
                    f"{self._path}: unpacks to more than the limit of {MAX_UNPACKED_SIZE >> 20} MB"
                )
            read = partial(_unpack, archive, member, inner)
            if _is_zip(member.filename):
                yield from self.files(inner, read(), depth + 1)
            else:
                yield File(inner, read, official=_is_official(member.filename))


def _members_to_read(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Returns the members that may be sources, the UN's first. A release's prose is left out."""
    members = [m for m in archive.infolist() if not m.filename.endswith("/")]
    members = [m for m in members if not _is_hidden(m.filename)]
    members.sort(key=lambda m: m.filename.lower())
    official = [m for m in members if _is_official(m.filename)]
    others = [m for m in members if not _is_official(m.filename)]
    return official + [
        m for m in others if not official or m.filename.endswith(".table")
    ]


def _unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, path: str) -> bytes:
    """Returns the content of a member, never reading much more than its stated size."""
    # zipfile bounds its output for these two methods alone.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise SpecError(
            f"{path}: compressed by a method other than deflate; unpack it first"
        )
    try:
        with archive.open(member) as file:
            return file.read(member.file_size + 1)
    except _ZIP_ERRORS as error:
        raise SpecError(f"{path}: a damaged or encrypted member ({error})") from None
