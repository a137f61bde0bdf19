"""Finds the codes in the remarks of a row, with their names.

A document gives codes in a column beside their names, as `CODE = name`, or in running
text. Its columns are learnt from the codes that the UN's lists or its own examples confirm.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from . import wording
from .model import CodeSource
from .pages import Word, text_of
from .tokens import joined_lines
from .tolerances import GAP_AFTER_CODE, WRAPPED_NAME

Remark = Sequence[Sequence[Word]]
"""The lines of a row's remarks."""

_QUOTES = "'\"‘’“”„`´"
_CODE = r"[A-Z0-9](?:[A-Za-z0-9_./-]*[A-Za-z0-9])?"
_PAIR = re.compile(
    rf"(?:^|(?<=[\s(,;]))[{_QUOTES}]?({_CODE})[{_QUOTES}]? ?(=>?|[-–—:](?= )) ?(?=[^\s{_QUOTES}])"
)
_QUOTED = re.compile(rf"(?<!\w)[{_QUOTES}]({_CODE})[{_QUOTES}](?!\w)")
_WORD = re.compile(r"[^\W\d_][a-zäöüß.-]+")
_ELLIPSIS = re.compile(r"(?:\.{3}|…|[0-9A-Z]+(?:nn|xx)+)(?:\s|$)")


class CodeTests(NamedTuple):
    """Holds what is known of one element, by which a word is judged to be its code."""

    fits: Callable[[str], bool]
    """Whether a text has the element's format."""
    is_known: Callable[[str], bool]
    """Whether the UN's list or an example has it."""
    is_coded: bool
    may_be_coded: bool = True
    """False for long text, in whose remarks an equals sign only explains something."""
    is_shown: Callable[[str], bool] = lambda _: False
    """Whether an example has it."""


class FoundCodes(NamedTuple):
    """Holds the codes of one row, with their names."""

    codes: dict[str, str]
    source: CodeSource
    is_sample: bool
    rest: str
    """The remarks that are neither codes nor their names."""


class CodeFinder:
    """Finds codes in the way that one document gives them. It learns from all its remarks."""

    def __init__(self, remarks: Iterable[tuple[Remark, CodeTests]]) -> None:
        pairs = Counter[tuple[str, int, int]]()
        signs = Counter[str]()
        for remark, tests in remarks:
            for match in filter(None, map(_PAIR.match, map(text_of, remark))):
                if tests.is_coded and tests.is_known(match[1]):
                    signs[match[2]] += 1
            for code, name, *_ in (line for line in remark if line[1:]):
                if (
                    tests.is_coded
                    and tests.is_known(code.text)
                    and _is_apart(code, name)
                    and not name.text.startswith("=")
                ):
                    pairs.update(_alignments(code, name))
        self._columns = {pair for pair, count in pairs.items() if count >= 3}
        self._signs = {
            "=",
            "=>",
            *(sign for sign, count in signs.items() if count >= 5),
        }
        """What the document puts between a code and its name."""
        self._edges = {(side, x) for side, x, _ in self._columns}

    def find(self, remark: Remark, tests: CodeTests) -> FoundCodes:
        """Returns the codes in the remarks of one row."""
        entries, rest, source = self._entries(remark, tests)
        codes = {
            code: _name(lines)
            for code, lines in entries
            if tests.fits(code) and not _ELLIPSIS.match(code)
        }
        if source != "column" and tests.is_coded:
            quoted = dict(_quoted(rest, tests, bool(codes)))
            found = quoted or dict(_in_prose(rest, tests, bool(codes)))
            codes |= {code: name for code, name in found.items() if code not in codes}
            source = "pairs" if quoted else source
        # Of an element without codes, "10 = line number" only explains the example.
        is_listed = tests.is_coded or (source == "column" and all(codes.values()))
        is_example = len(codes) == 1 or all(map(tests.is_shown, codes))
        if codes and is_example and not is_listed:
            return FoundCodes(
                {}, source, False, joined_lines(list(map(text_of, remark)))
            )
        prose = joined_lines(rest)
        is_sample = not is_listed or bool(
            wording.SAMPLE.search(_before_codes(remark, codes))
        )
        if source == "text" and wording.SAMPLE.search(prose):
            return FoundCodes({}, source, False, prose)  # "e.g. DE" is no list
        is_sample |= any(_ELLIPSIS.match(text_of(line)) for line in remark)
        return FoundCodes(codes, source, is_sample, prose)

    def _entries(
        self, remark: Remark, tests: CodeTests
    ) -> tuple[list[tuple[str, list[str]]], list[str], CodeSource]:
        """Returns each listed code with the lines of its name, the other lines, and the form."""
        entries: list[tuple[str, list[str]]] = []
        rest = []
        source: CodeSource = "text"
        name_left: float | None = None
        for line in remark:
            text = text_of(line)
            is_under_name = name_left and abs(line[0].left - name_left) < WRAPPED_NAME
            if self._is_in_column(line, tests):
                source = "column"
                _add(entries, line[0].text, text_of(line[1:]))
                name_left = line[1].left if line[1:] else None
            elif is_under_name and (source == "column" or not _PAIR.match(text)):
                entries[-1][1].append(text)
            elif source != "column" and (pairs := _pairs(text, tests, self._signs)):
                source = "pairs"
                entries += [(code, [name]) for code, name in pairs]
                start = pairs[-1][1].partition(" ")[0]
                name_left = next((w.left for w in line[1:] if w.text == start), None)
            else:
                rest.append(text)
                name_left = None
        return entries, rest, source

    def _is_in_column(self, line: Sequence[Word], tests: CodeTests) -> bool:
        """Says whether a line has a code, and then its name, where the document has those."""
        code = line[0]
        if not re.fullmatch(r"[\w./+-]+", code.text) or not tests.fits(code.text):
            return False
        name = line[1] if line[1:] else None
        if name and name.text.startswith("="):
            return False
        sides = self._sides(code, name)
        is_known = tests.is_coded and tests.is_known(code.text)
        is_a_word = _WORD.fullmatch(code.text) is not None
        if not name:
            return bool(sides) and (is_known or ("right" in sides and not is_a_word))
        # Justified prose has wide gaps too, but it does not end in the column of codes.
        if sides and not (is_a_word and "left" in sides):
            return _is_apart(code, name) or (not is_a_word and code.text[-1] == "-")
        # Columns may move from page to page, so a wide gap after a known code will do.
        return is_known and name.left - code.right > code.size

    def _sides(self, code: Word, name: Word | None) -> set[str]:
        """Returns the edges of a word, left or right, that lie in a column of codes."""
        own = _alignments(code, name or code)
        if name:
            return {side for side, _, _ in own & self._columns}
        return {side for side, x, _ in own if (side, x) in self._edges}


def _is_apart(code: Word, name: Word) -> bool:
    """Says whether the gap between two words is wider than a space."""
    return name.left - code.right > GAP_AFTER_CODE * code.size


def _alignments(code: Word, name: Word) -> set[tuple[str, int, int]]:
    """Returns the columns that a code and its name may stand in, give or take a few points."""
    edges = {"left": code.left, "right": code.right}
    return {
        (side, int(x + a) // 4, int(name.left + b) // 4)
        for side, x in edges.items()
        for a in (-1, 1)
        for b in (-1.5, 1.5)
    }


def _add(entries: list[tuple[str, list[str]]], code: str, name: str) -> None:
    """Adds a code, or the second half of one that was wrapped after a hyphen."""
    if entries and entries[-1][0].endswith("-") and len(entries[-1][1]) == 1:
        start, names = entries.pop()
        entries.append((start + code, [*names, name]))
    else:
        entries.append((code, [name]))


def _name(lines: list[str]) -> str:
    name = joined_lines(lines).lstrip("=-–—: ").rstrip(" ,;")
    if name.count(")") > name.count("("):
        name = name[: name.rindex(")")]
    return name[1:-1] if re.fullmatch(r"\([^()]*\)", name) else name


def _pairs(text: str, tests: CodeTests, signs: set[str]) -> list[tuple[str, str]]:
    """Returns each `CODE = name` in a line."""
    if not tests.may_be_coded:
        return []
    matches: list[re.Match[str]] = []
    for match in _PAIR.finditer(text):
        before = text[: match.start()]
        is_aside = (
            matches
            and before.count("(") > before.count(")")
            and "(" in text[matches[-1].end() : match.start()]
        )
        if not (is_aside or wording.REFERENCE.search(before)) and _is_pair(
            match, tests, bool(matches), signs
        ):
            matches.append(match)
    ends = [match.start() for match in matches[1:]] + [len(text)]
    return [(m[1], text[m.end() : end].strip(" ,;/")) for m, end in zip(matches, ends)]


def _is_pair(
    match: re.Match[str], tests: CodeTests, follows_one: bool, signs: set[str]
) -> bool:
    """Says whether a match is a code. Only one of `signs` vouches for one that is not known."""
    code = match[1]
    is_first = match.start() == 0
    if match[2] in signs and code == code.upper():
        is_clear = "=" in match[2] or (match[2] == ":" and follows_one)
        if is_first or (is_clear and tests.is_coded):
            return tests.fits(code)
    return tests.is_coded and tests.is_known(code) and (is_first or follows_one)


def _quoted(
    lines: list[str], tests: CodeTests, has_others: bool
) -> Iterator[tuple[str, str]]:
    """Yields the codes that stand in quotes, unless a condition only refers to them."""
    for n, text in enumerate(lines):
        for match in _QUOTED.finditer(text):
            before = " ".join([*lines[max(0, n - 1) : n], text[: match.start()]])
            is_first = match.start() == 0
            if tests.fits(match[1]) and (
                is_first or not (has_others or wording.REFERENCE.search(before))
            ):
                after = _QUOTED.split(text[match.end() :])[0].strip()
                bracketed = re.match(r"\(([^()]*)", after)
                name = _name([after]) if is_first else ""
                yield match[1], bracketed[1] if bracketed else name


def _in_prose(
    lines: list[str], tests: CodeTests, has_others: bool
) -> Iterator[tuple[str, str]]:
    """Yields the words of running text that the UN's list or an example has as a code."""
    for text in (wording.RANGE.sub("", line) for line in lines):
        for match in re.finditer(rf"(?<![\w.-])({_CODE})(?![\w-]|\.\w)", text):
            code = match[1]
            is_letter = len(code) == 1 and code.isalpha()
            is_first = code == text or (match.start() == 0 and not is_letter)
            is_doubtful = (
                has_others
                or is_letter
                or wording.REFERENCE.search(text[: match.start()])
            )
            if tests.is_known(code) and (is_first or not is_doubtful):
                after = text[match.end() :]
                others = (
                    re.findall(_CODE, after)
                    if wording.ALTERNATIVES.fullmatch(after)
                    else []
                )
                yield code, _name([after]) if is_first and not others else ""
                yield from ((other, "") for other in others if tests.fits(other))


def _before_codes(remark: Remark, codes: dict[str, str]) -> str:
    """Returns the remarks up to the first code. An "e.g." after that explains a code."""
    words = [word.text for line in remark for word in line]
    ends = (
        n
        for n, word in enumerate(words)
        if re.split("[=]", word.strip(_QUOTES + "("))[0] in codes
    )
    return " ".join(words[: next(ends, None)])
