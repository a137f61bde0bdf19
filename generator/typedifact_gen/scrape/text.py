"""Decodes a saved file into plain lines, whatever its encoding and whether or not it is HTML."""

import codecs
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from html.parser import HTMLParser

from typedifact.tooling.mojibake import mojibake_score

from ..model.nodes import Origin

# Box drawing becomes ASCII, unusual spaces become blanks, and invisible characters go.
_REPLACEMENTS = (
    dict(zip("─━│┃┐┘┴┤", "--||++++", strict=True))
    | dict.fromkeys("\xa0\u2007\u202f\x0b\x0c\x7f", " ")
    | dict.fromkeys("\x00\x1a\u200b\ufeff", "")
)
# The same drawing, when its CP437 bytes are taken for Windows-1252.
_MISREAD_BOX = bytes.maketrans("Ä³¿ÙÁ".encode("latin-1"), b"-|+++")
_MISREAD_DRAWING = re.compile(
    r"[Ä³¿ÙÁ](?:(?<=Ä)Ä[Ä³¿ÙÁ]*+|(?<![A-Za-z].)[Ä³¿ÙÁ]*+(?![A-Za-z]))"
)
# In Windows-1252 these bytes are punctuation, which does not stand inside a word.
_CP437_LETTER = re.compile(
    rb"[\x81-\x84\x86-\x89\x93\x94\x98\x99\xa1-\xa5](?<=[A-Za-z].)"
    rb"(?:(?=[a-z])|(?<=[\x81-\x89]))"
)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_HTML = re.compile(r"<(?:!doctype html|html|body|pre|table)[\s>]", re.IGNORECASE)
_OWN_FORMAT = re.compile(r"(?:^|[\r\n\ufeff])typedifact-(?:table|guide) ")


@dataclass(frozen=True)
class Document:
    """Holds the text of a file, and knows the number that each line has in that file."""

    file: str
    text: str
    spacing: int = 1
    """2 if the file was double-spaced, and the extra lines are gone from `text`."""

    @cached_property
    def lines(self) -> list[str]:
        return [line.rstrip() for line in self.text.split("\n")]

    def line_of(self, pattern: re.Pattern[str]) -> int:
        """Returns the index of the line on which the first match starts, or 0 if there is none."""
        match = pattern.search(self.text)
        return self.text.count("\n", 0, match.start()) if match else 0

    def origin(self, index: int) -> Origin:
        """Returns the place in the file of the line with this index."""
        return Origin(self.file, index * self.spacing + 1)


def load(file: str, data: bytes) -> Document:
    """Decodes a file, and undoes what saving did to it: HTML, line endings, tabs and spacing."""
    text = plain(_with_line_feeds(decode(data)))
    lines = text.split("\n")
    if not any(line.strip() for line in lines[1::2]):
        return Document(file, "\n".join(lines[::2]), spacing=2)
    return Document(file, text)


def decode(data: bytes) -> str:
    """Returns every character of a file, or the visible text if it is an HTML page."""
    text = _decode(data)
    if _HTML.search(text, 0, 20000) and not _OWN_FORMAT.search(text, 0, 20000):
        return _HtmlText().text_of(_with_line_feeds(text))
    return text


def _with_line_feeds(text: str) -> str:
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def plain(text: str) -> str:
    """Replaces tabs, box drawing, unusual spaces and invisible characters, and joins accents."""
    for character, replacement in _REPLACEMENTS.items():
        if character in text:
            text = text.replace(character, replacement)
    if "ÄÄÄ" in text:
        text = _MISREAD_DRAWING.sub(
            lambda m: m[0].encode("latin-1").translate(_MISREAD_BOX).decode(), text
        )
    text = unicodedata.normalize("NFC", text)
    return text.expandtabs() if "\t" in text else text


def _decode(data: bytes) -> str:
    """Decodes bytes in the encoding that they seem to have."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return data.decode("utf-32", "replace")
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace")
    if len(data) > 8 and data.count(0, 0, 400) > len(data[:400]) // 3:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeError:
        data = data.removeprefix(codecs.BOM_UTF8)
    legacy = _as_legacy(data)
    # UTF-8 may have a few bytes from another editor; but `ß“` is UTF-8 only by chance.
    if _is_mostly_utf8(data):
        return min(legacy, _as_mixed(data), key=mojibake_score)
    return legacy


def _as_legacy(data: bytes) -> str:
    """Decodes Windows-1252 with CP437 letters in it, since some official files mix the two."""
    data = _CP437_LETTER.sub(
        lambda m: m[0].decode("cp437").encode("cp1252", "replace"),
        data.replace(b"\xff", b" "),
    )
    return data.decode("cp1252", "replace")


def _as_mixed(data: bytes) -> str:
    """Decodes UTF-8, and takes the bytes that are not valid in it for Windows-1252."""
    return _STRAY_BYTE.sub(
        lambda m: m[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace"),
        data.decode("utf-8", "surrogateescape"),
    )


def _is_mostly_utf8(data: bytes) -> bool:
    """Says whether valid non-ASCII characters are at least as many as invalid bytes."""
    valid = data.decode("utf-8", "ignore")
    stray_bytes = len(data) - len(valid.encode())
    return len(valid) - len(valid.encode("ascii", "ignore")) >= stray_bytes


class _HtmlText(HTMLParser):
    """Extracts the text of an HTML page. Table cells end with a bar, as `cells` expects."""

    def __init__(self) -> None:
        super().__init__()
        self._chunks: list[str] = []
        self._line = 1
        self._hidden = False

    def text_of(self, html: str) -> str:
        try:
            self.feed(html)
            self.close()
        except (AssertionError, ValueError):  # raised at a broken declaration
            return html
        return "".join(self._chunks)

    def _add(self, text: str) -> None:
        self._chunks.append(text)
        self._line += text.count("\n")

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._hidden = tag in ("script", "style", "title")
        if tag == "hr":
            self._add("-" * 70)
        elif tag in ("br", "li", "p", "div", "tr") or (
            tag == "pre" and self._chunks and self._chunks[-1][-1:] != "\n"
        ):
            self._add("\n- " if tag == "li" else "\n")

    def handle_endtag(self, tag: str) -> None:
        self._hidden = False
        if tag in ("td", "th"):
            self._add(" |")

    def handle_data(self, data: str) -> None:
        """Adds visible text, after any blank lines that keep it on its line of the file."""
        if not self._hidden:
            self._add("\n" * (self.getpos()[0] - self._line) + data)


def prose(lines: list[str]) -> str:
    """Joins lines into one, with single spaces between the words."""
    return " ".join(" ".join(lines).split())
