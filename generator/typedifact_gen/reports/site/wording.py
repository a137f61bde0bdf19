"""Keeps a guide's page from saying under a heading what that heading says."""

import re

_SMALL_WORDS = {"a", "an", "and", "of", "or", "the", "segment", "details", "coded"}


def _words(text: str) -> set[str]:
    """Returns the words that carry a meaning, without the s of a plural."""
    words = set(re.findall(r"[^\W_]+", text.casefold())) - _SMALL_WORDS
    return {word.removesuffix("s") for word in words}


def beyond(heading: str, text: str) -> str:
    """Returns a text without those of its first sentences that only repeat the heading."""
    known = _words(heading)
    while text:
        sentence, _, rest = text.partition(". ")
        if not _words(sentence) <= known:
            break
        text = rest.lstrip()
    return text
