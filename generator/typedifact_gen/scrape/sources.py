"""Recognises each file's layout from its content, and hands it to that layout's reader."""

import re
import tomllib
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ..model.errors import (
    AmbiguousTableError,
    NoSpecificationError,
    SpecError,
    UntitledError,
)
from ..model.nodes import CodeList, Composite, ElementEntry, Message, Segment
from ..model.releases import release_name
from . import cells, code_lists, directories, drawn, outline, table_format, untdid
from .files import MESSAGE_FILE, File, files_in
from .text import Document, decode, load

SETTINGS_FILE = "sources.toml"
ACCEPTED = (
    "A source is a UN/EDIFACT release (zipped or unpacked), a message's specification "
    "as text or HTML, a file in the table format, or a guide"
)


@dataclass(frozen=True)
class LeftOut:
    """Stands for a message of a UN release whose table is ambiguous, and so is not used."""

    id: str
    reason: str


@dataclass(frozen=True)
class Unread:
    """Stands for a message that was not asked for. Its name is suggested after a typo."""

    id: str


Definition = (
    Message
    | Segment
    | Composite
    | ElementEntry
    | CodeList
    | cells.CutOff
    | outline.Outline
    | table_format.Base
    | LeftOut
    | Unread
)
Scraped = tuple[str, Definition]
"""The name of a release, and a definition that belongs to it."""

# For each layout of a message: the pattern that recognises it, and its reader.
_MESSAGE_READERS = (
    (untdid.HEADING, untdid.read_message),
    (drawn.FIRST_ROW, drawn.read_message),
    (cells.FIRST_ROW, cells.read_message),
    (outline.FIRST_ROW, outline.read_message),
)
# A title with an id, and within a few lines the field that describes the entry.
_DIRECTORY_ENTRY = (
    r"(?m)^[-+*#|X ]{{0,12}}{} ++\S[^\n]*+\n(?:[^\n]*+\n){{0,5}}?[-+*#|X ]{{0,20}}{}:"
)
_DIRECTORY_READERS: dict[
    re.Pattern[str], Callable[[Document], Iterable[Definition]]
] = {
    re.compile(
        _DIRECTORY_ENTRY.format("[A-Z]{3}", "Function")
    ): directories.read_segments,
    re.compile(
        _DIRECTORY_ENTRY.format("[CE][0-9]{3}", "Desc")
    ): directories.read_composites,
    re.compile(_DIRECTORY_ENTRY.format("[0-9]{4}", "Desc")): code_lists.read_elements,
}
_BINARY_KINDS = {
    rb"%PDF": "a PDF document",
    rb"\xd0\xcf\x11\xe0|\{\\rtf": "an office document",
    rb"\x1f\x8b|7z\xbc|Rar!|BZh|\xfd7zXZ": "an archive that is not a zip",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "an image",
    rb"MZ|\x7fELF": "a program",
}
_GUIDE = re.compile(r"(?:\s*#.*\n)*\s*typedifact-guide\b")
_PUBLISHED_GUIDE = re.compile(rb"(?s)%PDF|\xd0\xcf\x11\xe0|.{0,500}<M_[A-Z]{6}\b")
_IMPORT_FIRST = "If it is a partner's guide, run `typedifact import {} > partner.guide` first, and give that file"
# In a folder, a fault stops the run only in a file with such a name. Others are skipped.
_DOCUMENT_NAME = re.compile(r"(?i)[^.]*|.*\.(?:te?xt|x?html?|[0-9]{2}[A-Z])")
_INTERCHANGE = re.compile(rb"UNA\W|U[NI][BH][+\x1d]")
_TEXT_KINDS = {
    r"\Z": "an empty file",
    r"UNA\W|U[NI][BH][+\x1d]": "an EDIFACT interchange, which `typedifact validate` and `show` read",
    r"ISA\W": "an X12 interchange",
    r"<": "XML",
    r"[{\[]": "JSON",
    r"(?s).*Message Type *:": "a message's specification that is cut off before its segment table",
}


def scrape(
    source: Path,
    release: str | None,
    wanted: Collection[str] | None,
    notify: Callable[[str], None],
) -> list[Scraped]:
    """Returns all the definitions in a file, a folder or an archive.

    `release` is for documents that name none. Of the messages in a UN release, only the
    types in `wanted` are read, or all if it is None. Guides are left to `guides_in`.
    """
    settings = _settings(source)
    files = [file for file in files_in(source) if file.name != SETTINGS_FILE]
    scraped: list[Scraped] = []
    skipped: list[str] = []
    has_guide = False
    for file in files:
        message_type = _message_type(file)
        if message_type and wanted is not None and message_type not in wanted:
            scraped.append((_release_of(file) or "", Unread(message_type)))
            continue
        found = _scrape_file(file, settings.get(file.name, release), skipped)
        has_guide |= found is None
        scraped += found or []
    if not scraped and not has_guide:
        if any(file.path.endswith("word/document.xml") for file in files):
            advice = _IMPORT_FIRST.format(source)
            raise SpecError(f"{source}: this seems to be a Word file. {advice}")
        reasons = "".join(f"\n  {line}" for line in skipped[:5])
        raise NoSpecificationError(
            f"{source}: holds no specification. {ACCEPTED}{reasons}"
        )
    for line in skipped:
        notify(line)
    return _same_version_letter(scraped)


def _message_type(file: File) -> str | None:
    """Returns the message type in the name of a UN release's file, such as `ORDERS_D.96A`."""
    match = MESSAGE_FILE.fullmatch(file.name) if file.official else None
    return match[1].upper() if match else None


def _scrape_file(
    file: File, release: str | None, skipped: list[str]
) -> list[Scraped] | None:
    """Returns the definitions in one file, or None if it is a guide.

    A file that only happens to lie among the sources has none, and the note about it is
    added to `skipped`. Any other file that cannot be read is an error.
    """
    data = b""
    try:
        data = file.read()
        if _is_guide(file, data):
            return None
        if (found := _read_definitions(file, data, release)) is not None:
            return found
    except SpecError as error:
        message_type = _message_type(file)
        if message_type and isinstance(error, AmbiguousTableError):
            return [(_release_of(file) or "", LeftOut(message_type, str(error)))]
        if not _is_unrelated(file, data, error):
            raise
        complaint = str(error)
    else:
        complaint = f"{file.path}: this seems to be {_seems_to_be(file, data)}"
        if file.named or file.official:
            raise SpecError(f"{complaint}. {_advice(file.path, data)}")
    if not file.may_be_prose:
        skipped.append(f"{complaint}; skipped")
    return []


def guides_in(source: Path) -> Iterator[tuple[str, str]]:
    """Yields the path and the text of each guide file in a source.

    Guides are read before anything else, since they decide what is needed of the other
    sources.
    """
    if source.is_file() and source.suffix.lower() == ".zip":
        return
    for file in files_in(source):
        try:
            data = b"" if file.official else file.read()
        except SpecError:
            continue  # `scrape` says what is wrong with it
        if _is_guide(file, data):
            yield file.path, decode(data)


def holds_specification(source: Path) -> bool:
    """Says whether a file or folder is meant as a source, valid or not."""
    if source.suffix.lower() == ".zip" and source.is_file():
        return True
    with suppress(SpecError):
        return any(map(_is_specification, files_in(source)))
    return False


def _is_specification(file: File) -> bool:
    if file.official or file.name.endswith((".table", ".guide")):
        return True
    try:
        data = file.read()
        if _INTERCHANGE.match(data.lstrip(b"\xef\xbb\xbf \r\n")):
            return False
        text = load(file.path, data).text
    except SpecError:
        return False
    signatures = [table_format.SIGNATURE, *_DIRECTORY_READERS]
    return (
        _is_guide(file, data)
        or any(signature.search(text[:8000]) for signature in signatures)
        or any(signature.search(text) for signature, _ in _MESSAGE_READERS)
    )


def _is_guide(file: File, data: bytes) -> bool:
    if file.official or not data:
        return False
    return file.name.endswith(".guide") or bool(
        _GUIDE.match(load(file.path, data[:20000]).text)
    )


def _is_unrelated(file: File, data: bytes, error: SpecError) -> bool:
    """Says whether a file that cannot be read only happens to lie in a folder or an archive.

    A specification with a fault must stop the run, or its messages would quietly be
    missing.
    """
    if file.named or file.official or file.name.endswith(".table"):
        return False
    if not data or isinstance(error, UntitledError):
        return True
    text = load(file.path, data[:20000]).text
    if table_format.SIGNATURE.search(text):
        return not re.match(r"(?:\s*#.*\n)*\s*typedifact-table\b", text)
    return not _DOCUMENT_NAME.fullmatch(file.name)


def _settings(source: Path) -> dict[str, str]:
    """Returns the release that a folder's sources.toml gives each document, by file name."""
    path = source / SETTINGS_FILE
    if not path.is_file():
        return {}
    try:
        settings = tomllib.loads(load(str(path), path.read_bytes()).text)
        releases = settings.pop("releases", {})
        if (
            settings
            or not isinstance(releases, dict)
            or not all(isinstance(v, str) for v in releases.values())
        ):
            raise SpecError(
                'expected only a [releases] table, with lines such as "file.txt" = "D04B"'
            )
        return {name: release_name(release) for name, release in releases.items()}
    except (tomllib.TOMLDecodeError, OSError, SpecError) as error:
        raise SpecError(f"{path}: {error}") from None


def _read_definitions(
    file: File, data: bytes, release: str | None
) -> list[Scraped] | None:
    """Hands a file to the reader of its layout. Returns None if no reader recognises it."""
    if any(re.match(signature, data) for signature in _BINARY_KINDS):
        return None
    document = load(file.path, data)
    head = document.text[:8000]
    if table_format.SIGNATURE.search(head) or (
        file.name.endswith(".table") and head.strip()
    ):
        return list(table_format.read_table(document))
    for signature, read_directory in _DIRECTORY_READERS.items():
        if ("Desc:" in head or "Function:" in head) and signature.search(head):
            name = _release_of(file, head) or _require_release(release, file)
            return [(name, definition) for definition in read_directory(document)]
    for signature, read_message in _MESSAGE_READERS:
        if signature.search(document.text):
            stated, message = read_message(document, release or _release_of(file))
            return [(_require_release(stated, file), message)]
    return None


def _require_release(release: str | None, file: File) -> str:
    if release is None:
        raise SpecError(
            f"{file.path}: this document names no release; give one, such as --release D04B"
        )
    return release


def _release_of(file: File, text: str = "") -> str | None:
    """Returns the release in a file's extension, or else in the heading of its `text`."""
    match = re.search(r"(?i)\.([0-9]{2}[A-Z])(?:\.\w+)?$", file.name)
    match = match or re.search(r"\bD\.([0-9]{2}[A-Z])\b", text[:300])
    return release_name(match[1]) if match else None


def _same_version_letter(scraped: list[Scraped]) -> list[Scraped]:
    """Moves definitions from a release such as D93A to S93A if all its messages say so.

    A directory file has only an extension such as .93A, which does not give the letter.
    """
    stated = {name for name, found in scraped if isinstance(found, Message)}
    renamed = {
        "D" + name[1:]: name
        for name in stated
        if re.fullmatch("S[0-9]{2}[A-Z]", name) and "D" + name[1:] not in stated
    }
    return [(renamed.get(name, name), found) for name, found in scraped]


def _advice(path: str, data: bytes) -> str:
    """Returns what to do about a file that was given as a specification, and is none."""
    if _PUBLISHED_GUIDE.match(data):
        return f"{_IMPORT_FIRST.format(path)}. {ACCEPTED}"
    return ACCEPTED


def _seems_to_be(file: File, data: bytes) -> str:
    """Returns a guess at what a file is, to tell the user who gave it as a specification."""
    for signature, kind in _BINARY_KINDS.items():
        if re.match(signature, data):
            return kind
    if re.search(rb"(?i)<html|<!doctype html", data[:2000]):
        return "a web page without a segment table"
    text = load(file.path, data[:20000]).text.lstrip()
    for pattern, kind in _TEXT_KINDS.items():
        if re.match(pattern, text):
            return kind
    is_binary = re.search("[\x01-\x08]", text)
    return "binary data" if is_binary else "text without a segment table"
