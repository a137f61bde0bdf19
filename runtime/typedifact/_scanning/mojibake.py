"""Tells text from mojibake, for bytes that are both UTF-8 and text in another set.

`SPÓŁKA` in ISO 8859-2 is also the UTF-8 of `SPӣKA`, and the UTF-8 of `Müller` is also
`MÃ¼ller` in ISO 8859-1. Each reading is scored for what real words and measures do
not have, and the one with the lower score is taken.
"""

import re
import unicodedata
from functools import cache, lru_cache

_ALPHABETS = (
    "ąćęłńóśźż",
    "áčďéěíňóřšťúůýž",
    "áäčďéíľňóôŕšťúýž",
    "ĺž",
    "áéíóöőúüű",
    "ăâîşţșț",
    "čćđšž",
    "ąčęėįšųūž",
    "āčēģīķļņšūž",
    "äõöüšž",
    "äåéöüß",
    "áðéíóúýþæöøå",
    "àâæçéèêëîïôœùûüÿ",
    "àáâãçéêíóôõúñüèìòï",
    "âçğıîöşûüİ",
    "àċèġħìòùż",
    "ĉĝĥĵŝŭ",
)
"""The letters beyond ASCII of each language that the Latin sets serve.

Two such letters stand side by side only if one language has both. Slovak's ĺ is rare
except before ž, so that pair is listed apart.
"""
_LATIN_LETTERS = frozenset("".join(_ALPHABETS) + "ĩơưũŋŧŵŷʼ")
# Greek, Cyrillic, Hebrew, Arabic, Thai, Vietnamese, kana, CJK and Hangul, as in daily use.
_OTHER_LETTERS = re.compile(
    "[\u0386-\u03ce\u0400-\u045f\u0490\u0491\u05d0-\u05ea\u0621-\u064a\u0e01-\u0e4e"
    "\u1ea0-\u1ef9\u3041-\u30ff\u4e00-\u9fff\uac00-\ud7a3]"
)
_WORDS_OF_ONE_LETTER = frozenset("àáåèéíóôöø")
_ENDS_A_WORD = frozenset("®°²³¹ºª¼½¾»´΄’™\xa0\xad،؛؟")
_JOINS_WORDS = frozenset("´΄’·×–—\xa0\xad")
# Letters out of their usual place; a Greek capital has its accent only at the start of a word.
_MISPLACED = re.compile("(?<!D)ĹŽ|^Ĺ.|^Ăş|(?<=[ΞΟΠΡ])[ΆΈΉΊΌΎ]|(?:[ЮЯ].){3}")
_WORD = re.compile(
    r"(?<![A-Za-z\x80-\U0010ffff])[A-Za-z]*+[^\x00-\x7f][A-Za-z\x80-\U0010ffff]*"
)
_IMPOSSIBLE = 10
_RARE = 3
_ODD = 2
_UNUSUAL = 1


def mojibake_score(text: str) -> int:
    """Scores how unlike real words the text beyond ASCII is. Real text scores near 0."""
    return sum(map(_word_score, set(_WORD.findall(text))))


def _word_score(word: str) -> int:
    """Scores a word by its characters, alone and in twos and threes."""
    score = sum(map(_character_score, word)) + sum(map(_pair_score, word, word[1:]))
    for before, c, after in zip(word, word[1:], word[2:]):
        if _script(before) and _script(after) and not _script(c):
            score += 0 if c in _JOINS_WORDS else _ODD
        elif before.isupper() and c.isupper() and after.islower() and after != "ß":
            score += _ODD
    if _script(word[0]) == "LATIN" and len(word) == 1:
        score += word.lower() not in _WORDS_OF_ONE_LETTER
    return score + _ODD * len(_MISPLACED.findall(word))


@cache
def _script(c: str) -> str:
    """Returns the script of a letter, such as `LATIN`, or "" for any other character."""
    if not c.isalpha() or c in "ªºµˇ":
        return ""
    script = unicodedata.name(c, "").partition(" ")[0]
    if script == "MODIFIER":
        return "LATIN"
    return "CJK" if script in ("HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA") else script


@lru_cache(maxsize=1024)
def _character_score(c: str) -> int:
    """Scores a character by how rare it is in business text."""
    category = unicodedata.category(c)
    if category in ("Cc", "Cn", "Co"):
        return _IMPOSSIBLE
    is_latin = c.isascii() or c in _LATIN_LETTERS or c.lower() in _LATIN_LETTERS
    if is_latin or _OTHER_LETTERS.match(c):
        return 0
    is_sign = c <= "\xff" or c in "΄΅،؛؟" or "\u2000" <= c <= "\u2bff"
    return 0 if is_sign else _RARE


@lru_cache(maxsize=1024)
def _pair_score(first: str, second: str) -> int:
    """Scores two neighbouring characters by how rarely they stand together."""
    if first.isascii() and second.isascii():
        return 0
    if not _script(first):
        return 0 if _script(second) or first + second == "\xa0»" else _UNUSUAL
    if _script(second):
        return _letter_pair_score(first, second)
    # The first half of a Latin letter or sign in UTF-8 shows as one of these.
    is_lead = first in "ÂÃĂÄÅĊĹ" and not (second == "®" and first in "ÄÅ")
    is_blank = second in "\xa0\xad" and not first.isascii()
    return (is_lead or is_blank) + (0 if second in _ENDS_A_WORD else _ODD)


def _letter_pair_score(first: str, second: str) -> int:
    """Scores two letters for a change of script, of case or of language."""
    script = _script(first)
    if script != _script(second) and first != "μ":
        return _RARE
    score = _ODD if first.islower() and second.isupper() and first != "ß" else 0
    if script == "LATIN" and not (first.isascii() or second.isascii()):
        pair = {c if c == "İ" else c.lower() for c in (first, second)}
        score += 0 if any(pair <= set(letters) for letters in _ALPHABETS) else _RARE
    return score
