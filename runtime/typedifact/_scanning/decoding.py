"""Decodes the segments of an interchange.

UNB declares a character set, such as UNOC for ISO 8859-1, but senders often use
another, mostly UTF-8. The declared set is used unless the bytes show that it is wrong.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from .._syntax.charsets import (
    can_encode,
    declared_codec,
    eight_bit_codec,
    is_ascii_compatible,
    same_encoding,
)
from .._syntax.findings import Issue
from .._syntax.plain import SEGMENT
from .source import SourceEncoding

_DECISIVE = 3
"""So much evidence for UTF-8 needs no further text to confirm it."""
_ADVICE = "so name the encoding if it is another"
_C1_CONTROL = re.compile("[\x80-\x9f]")


def _decoded(data: bytes, codec: str) -> str | None:
    try:
        return data.decode(codec)
    except UnicodeError:
        return None


def _evidence_for_utf8(data: bytes, other: str) -> int | None:
    """Returns how much more the bytes look like mojibake in `other` than in UTF-8.

    The result is None if they are not UTF-8 at all.
    """
    as_utf8 = _decoded(data, "utf-8")
    if as_utf8 is None:
        return None
    from .mojibake import mojibake_score  # most files never get here

    as_other = _decoded(data, other)
    if as_other is None:
        return _DECISIVE
    return mojibake_score(as_other) - mojibake_score(as_utf8)


class _Codecs(NamedTuple):
    """Holds the codecs that a header makes likely."""

    declared: str
    expected: str
    """The codec to expect, given that the separators were ASCII bytes."""
    eight_bit: str | None
    """The codec for bytes that are not UTF-8; None where no other is allowed."""


@lru_cache(maxsize=64)
def _codecs(identifier: str | None, encoding_code: str) -> _Codecs:
    declared = declared_codec(identifier, encoding_code)
    expected = declared if is_ascii_compatible(declared) else declared_codec(identifier)
    if expected == "utf-8":
        may_be_latin_1 = identifier is None or encoding_code == "2"
        return _Codecs(declared, expected, "iso8859-1" if may_be_latin_1 else None)
    eight_bit = eight_bit_codec(identifier) if expected == "ascii" else expected
    return _Codecs(declared, expected, eight_bit)


class Decoder:
    """Decodes one interchange. Its first bytes beyond ASCII settle the encoding."""

    def __init__(
        self,
        source: SourceEncoding,
        identifier: str | None,
        encoding_code: str,
        una: str,
    ) -> None:
        """Starts from UNB's character set (0001) and encoding code (0133), if any."""
        self.identifier = identifier
        self._source = source
        self._declared, self._expected, self._eight_bit = _codecs(
            identifier, encoding_code
        )
        self._warning: str | None = None
        """A mismatch that is still to be reported, at the next segment beyond ASCII."""
        self._watches_for_mix = not source.named
        """Whether to warn of a segment that seems to be in another encoding."""
        codec = source.named
        if source.is_decoded:
            self._expected = self._declared
            if source.wide_codec and same_encoding(source.wide_codec, self._declared):
                codec = codec or source.wide_codec
        elif not una.isascii() and (self._expected == "ascii" or identifier is None):
            codec = codec or "iso8859-1"
        self._use(codec)

    def _use(self, codec: str | None) -> None:
        self._codec = codec
        """The codec in use; None until that is settled."""
        self.is_settled = codec is not None or self._source.is_decoded
        codec = codec or self._expected
        self.override = None if codec == self._declared else codec
        """The encoding in use, or None if that is the declared one."""

    def settle(self, sample: str, *, is_final: bool) -> None:
        """Chooses the encoding from a sample of undecoded text.

        A set with letters of its own wins unless UTF-8 makes better sense of the bytes.
        A doubtful sample settles nothing, unless `is_final` says that no more will come.
        """
        expected = self._expected
        other = self._eight_bit
        data = sample.encode("latin-1")
        evidence = _evidence_for_utf8(data, other or "iso8859-1")
        if other is None or evidence is None:
            codec = other or expected
        elif expected == "utf-8":
            codec = expected
        elif evidence >= _DECISIVE or is_final:
            codec = "utf-8" if evidence > (-1 if expected == "ascii" else 0) else other
        else:
            return
        if codec == "cp949" and _decoded(data, codec) is None:
            codec = "iso8859-1"  # KECA is no UN set, and partners differ on it
        self._use(codec)
        if codec != expected:
            self._warning = self._describe_mismatch(codec)

    def _describe_mismatch(self, codec: str) -> str:
        declared = self.identifier or "UTF-8"
        if codec != "utf-8":
            return f"has bytes outside {declared}; they are read as {_name(codec)}, {_ADVICE}"
        if self._expected == "ascii":
            return (
                f"has bytes outside {declared}; they look like UTF-8, and are read so"
            )
        return f"is declared {declared}, but looks like UTF-8, and is read so"

    def decode(self, plain: str) -> tuple[str, list[tuple[int, Issue]]]:
        """Returns a block's decoded text, and any issues with their segments' positions."""
        issues: list[tuple[int, Issue]] = []
        texts = plain.split(SEGMENT)
        for index, text in enumerate(texts):
            if not text.isascii():
                read = self._check_decoded if self._source.is_decoded else self._decode
                texts[index], issue = read(text)
                if issue:
                    message = f"{text[:3]} {issue.message}"
                    issues.append((index - 1, issue._replace(message=message)))
        return SEGMENT.join(texts), issues

    def _check_decoded(self, text: str) -> tuple[str, Issue | None]:
        """Checks that a segment which came as text fits the declared set."""
        if self._codec or can_encode(text, self._declared):
            return text, None
        self._use("utf-8")
        message = f"has characters outside {self.identifier or 'UTF-8'}; they will be written as UTF-8"
        return text, Issue("encoding-mismatch", message)

    def _decode(self, text: str) -> tuple[str, Issue | None]:
        """Decodes a segment that has one character for each byte."""
        if not self.is_settled:
            self.settle(text, is_final=True)
        data = text.encode("latin-1")
        codec = self._codec or self._expected
        warning = self._warning
        self._warning = None
        result = _decoded(data, codec)
        if result is None:
            fallback = self._expected if _decoded(data, self._expected) else "iso8859-1"
            message = f"has bytes that are not {codec}; they are read as {fallback}, {_ADVICE}"
            return data.decode(fallback), Issue("bad-encoding", message)
        if not warning and self._watches_for_mix and codec != "utf-8":
            warning = _why_mixed(data, result, codec)
            self._watches_for_mix = not warning
        return result, Issue("encoding-mismatch", warning) if warning else None


def _why_mixed(data: bytes, text: str, codec: str) -> str | None:
    """Says why a segment may be in another encoding than those around it, if it may."""
    if (_evidence_for_utf8(data, codec) or 0) >= _DECISIVE:
        return f"looks like UTF-8, but other text does not, so it is read as {_name(codec)}"
    if _C1_CONTROL.search(text):
        return f"has bytes that are controls in {codec}; the file may be Windows-1252 (cp1252)"
    return None


def _name(codec: str) -> str:
    return codec.replace("iso8859", "ISO 8859")
