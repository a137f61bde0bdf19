"""Decodes the segments of an interchange."""

import re

from .._syntax.charsets import can_encode, declared_codec
from .._syntax.findings import Issue
from .._syntax.plain import SEGMENT
from .source import Feed

_C1_CONTROL = re.compile("[\x80-\x9f]")


def _decoded(data: bytes, codec: str) -> str | None:
    try:
        return data.decode(codec)
    except UnicodeError:
        return None


class Decoder:
    """Decodes one interchange. Its first segment beyond ASCII settles the encoding."""

    def __init__(
        self, feed: Feed, identifier: str | None, encoding_code: str, una: str
    ) -> None:
        self.identifier = identifier
        self._feed = feed
        self._declared = declared_codec(identifier, encoding_code)
        self._codec = feed.encoding
        self._warned_of_controls = False
        if (
            not una.isascii()
            and not self._codec
            and (self._declared == "ascii" or identifier is None)
        ):
            self._codec = "iso8859-1"

    @property
    def override(self) -> str | None:
        """The encoding in use, where that is not the declared one."""
        return None if self._codec == self._declared else self._codec

    def decode(self, plain: str) -> tuple[str, list[tuple[int, Issue]]]:
        """The decoded text, and what was noticed, by index of segment."""
        notes: list[tuple[int, Issue]] = []
        if plain.isascii():
            return plain, notes
        texts = plain.split(SEGMENT)
        for index, text in enumerate(texts):
            if not text.isascii():
                texts[index], issue = self._segment(text)
                if issue:
                    notes.append((index - 1, issue))
        return SEGMENT.join(texts), notes

    def _segment(self, text: str) -> tuple[str, Issue | None]:
        tag, declared = text[:3], self.identifier or "UTF-8"
        if self._feed.decoded:
            if self._codec or can_encode(text, self._declared):
                return text, None
            self._codec = "utf-8"
            message = f"{tag} has characters outside {declared}; they will be written as UTF-8"
            return text, Issue("encoding-mismatch", message)

        data, warning = text.encode("latin-1"), None
        if self._codec is None:
            self._codec = self._declared
            if _decoded(data, "utf-8") is not None:
                self._codec = "utf-8"
                if self.override:
                    warning = f"{tag} has bytes outside {declared}; they look like UTF-8, and are read so"
                    if self._declared != "ascii":
                        warning = f"{tag} is declared {declared}, but looks like UTF-8, and is read so"
            elif self._declared == "ascii" or self.identifier is None:
                self._codec = "iso8859-1"
                warning = (
                    f"{tag} has bytes outside {declared}; they are read as ISO 8859-1, "
                    "so name the encoding if it is another"
                )
        result = _decoded(data, self._codec)
        if result is None:
            fallback = self._declared if _decoded(data, self._declared) else "iso8859-1"
            message = (
                f"{tag} has bytes that are not {self._codec}; they are read as {fallback}, "
                "so name the encoding if it is another"
            )
            return data.decode(fallback), Issue("bad-encoding", message)
        suspect = not (warning or self._warned_of_controls or self._feed.encoding)
        if suspect and self._codec != "utf-8" and _C1_CONTROL.search(result):
            self._warned_of_controls = True
            warning = f"{tag} has bytes that are controls in {self._codec}; the file may be Windows-1252 (cp1252)"
        return result, Issue("encoding-mismatch", warning) if warning else None
