"""Spells a text with the characters that an interchange's character set has."""

import unicodedata

from .charsets import OUTSIDE, can_encode

_INVISIBLE = ("Mn", "Me", "Cf")  # accents and format characters


def composed(text: str, codec: str) -> str:
    """Joins letters with their accents, which macOS keeps apart, if the codec needs that."""
    if text.isascii() or can_encode(text, codec):
        return text
    return unicodedata.normalize("NFC", text)


def transliterated(text: str, codec: str, charset: str | None) -> str:
    """Replaces each character that the set lacks. One that has no replacement stays."""
    text = composed(text, codec)
    if not can_encode(text, codec):
        text = "".join(c if can_encode(c, codec) else _in_ascii(c) for c in text)
    if charset == "UNOA":
        text = OUTSIDE[charset].sub(lambda match: match[0].upper(), text)
    return text


def _in_ascii(character: str) -> str:
    from anyascii import anyascii

    if unicodedata.category(character) in _INVISIBLE:
        return anyascii(character)
    return anyascii(character) or character
