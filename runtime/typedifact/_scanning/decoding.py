"""Decodes the segments of an interchange, in the set that it declares or evidently has."""

import re

from .._syntax.charsets import (
    can_encode,
    declared_codec,
    eight_bit_codec,
    is_ascii_compatible,
    same_encoding,
)
from .._syntax.findings import Issue
from .._syntax.plain import SEGMENT
from .source import Feed

_DECISIVE = 3
_C1_CONTROL = re.compile("[\x80-\x9f]")


def _decoded(data: bytes, codec: str) -> str | None:
    try:
        return data.decode(codec)
    except UnicodeError:
        return None


def _evidence_for_utf8(data: bytes, other: str) -> int | None:
    """How much odder the bytes are in the `other` codec; None if they are not UTF-8."""
    as_utf8 = _decoded(data, "utf-8")
    if as_utf8 is None:
        return None
    from .mojibake import mojibake_score  # most files never get here

    as_other = _decoded(data, other)
    return (
        _DECISIVE
        if as_other is None
        else mojibake_score(as_other) - mojibake_score(as_utf8)
    )


class Decoder:
    """Decodes one interchange. Its first bytes beyond ASCII settle the encoding."""

    def __init__(
        self, feed: Feed, identifier: str | None, encoding_code: str, una: str
    ) -> None:
        self.identifier = identifier
        self._feed = feed
        self._declared = declared_codec(identifier, encoding_code)
        self._codec = feed.encoding
        self._expected = self._declared
        """What the bytes should be, given that their separators were ASCII."""
        self._eight_bit: str | None = eight_bit_codec(identifier)
        """What they are if they are not UTF-8; None where nothing else is allowed."""
        self._warning: str | None = None
        self._is_suspicious = not feed.encoding
        if feed.decoded:
            if feed.wide_codec and same_encoding(feed.wide_codec, self._declared):
                self._codec = self._codec or feed.wide_codec
            return
        if not is_ascii_compatible(self._declared):
            self._expected = declared_codec(identifier)
        if self._expected == "utf-8":
            self._eight_bit = (
                "iso8859-1" if identifier is None or encoding_code == "2" else None
            )
        elif self._expected != "ascii":
            self._eight_bit = self._expected
        if not una.isascii() and (self._expected == "ascii" or identifier is None):
            self._codec = self._codec or "iso8859-1"

    @property
    def override(self) -> str | None:
        """The encoding in use, where that is not the declared one."""
        codec = self._codec or self._expected
        return None if codec == self._declared else codec

    @property
    def is_settled(self) -> bool:
        return self._codec is not None or self._feed.decoded

    def settle(self, sample: str, is_all: bool) -> None:
        """Choose the encoding by undecoded text, unless it is worth seeing more first.

        A set with letters of its own wins unless UTF-8 makes better sense of the bytes.
        """
        expected, other = self._expected, self._eight_bit
        evidence = _evidence_for_utf8(sample.encode("latin-1"), other or "iso8859-1")
        if other is None or evidence is None:
            self._codec = other or expected
        elif expected == "utf-8":
            self._codec = expected
        elif evidence >= _DECISIVE or is_all:
            self._codec = (
                "utf-8" if evidence > (-1 if expected == "ascii" else 0) else other
            )
        else:
            return
        declared = self.identifier or "UTF-8"
        if (
            self._codec == "cp949"
            and _decoded(sample.encode("latin-1"), "cp949") is None
        ):
            self._codec = "iso8859-1"  # KECA is no UN set, and partners differ on it
        if self._codec == expected:
            return
        if self._codec != "utf-8":
            self._warning = (
                f"has bytes outside {declared}; they are read as {_name(self._codec)}, "
                "so name the encoding if it is another"
            )
        elif expected == "ascii":
            self._warning = (
                f"has bytes outside {declared}; they look like UTF-8, and are read so"
            )
        else:
            self._warning = (
                f"is declared {declared}, but looks like UTF-8, and is read so"
            )

    def decode(self, plain: str) -> tuple[str, list[tuple[int, Issue]]]:
        """The decoded text, and what was noticed, by index of segment."""
        notes: list[tuple[int, Issue]] = []
        if plain.isascii():
            return plain, notes
        texts = plain.split(SEGMENT)
        for index, text in enumerate(texts):
            if not text.isascii():
                read = self._check_decoded if self._feed.decoded else self._decode
                texts[index], issue = read(text)
                if issue:
                    notes.append(
                        (
                            index - 1,
                            issue._replace(message=f"{text[:3]} {issue.message}"),
                        )
                    )
        return SEGMENT.join(texts), notes

    def _check_decoded(self, text: str) -> tuple[str, Issue | None]:
        if self._codec or can_encode(text, self._declared):
            return text, None
        self._codec = "utf-8"
        message = f"has characters outside {self.identifier or 'UTF-8'}; they will be written as UTF-8"
        return text, Issue("encoding-mismatch", message)

    def _decode(self, text: str) -> tuple[str, Issue | None]:
        if not self.is_settled:
            self.settle(text, is_all=True)
        data, codec = text.encode("latin-1"), self._codec or self._expected
        warning, self._warning = self._warning, None
        result = _decoded(data, codec)
        if result is None:
            fallback = self._expected if _decoded(data, self._expected) else "iso8859-1"
            message = (
                f"has bytes that are not {codec}; they are read as {fallback}, "
                "so name the encoding if it is another"
            )
            return data.decode(fallback), Issue("bad-encoding", message)
        if not warning and self._is_suspicious and codec != "utf-8":
            warning = _suspicion(data, result, codec)
            self._is_suspicious = not warning
        return result, Issue("encoding-mismatch", warning) if warning else None


def _suspicion(data: bytes, text: str, codec: str) -> str | None:
    """Why a segment may not be in the encoding of those around it."""
    if (_evidence_for_utf8(data, codec) or 0) >= _DECISIVE:
        return f"looks like UTF-8, but other text does not, so it is read as {_name(codec)}"
    if _C1_CONTROL.search(text):
        return f"has bytes that are controls in {codec}; the file may be Windows-1252 (cp1252)"
    return None


def _name(codec: str) -> str:
    return codec.replace("iso8859", "ISO 8859")
