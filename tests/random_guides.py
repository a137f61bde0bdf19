"""Makes up guides on a small table, with messages that follow them or nearly do."""

import itertools
from dataclasses import dataclass

from helpers import ROOT

# PIA gets an element that repeats, and VAL a number that is defined as text.
TABLE = (
    (ROOT / "tests/runtime/guides/lab.table")
    .read_text()
    .replace("Purpose\n  C212  C 1", "Purpose\n  C212  C 2")
    .replace("Subject\n  C108  C 1", "Subject\n  C108  M 2")
    .replace("Digits\n", "Digits\n  6314  C 1  an..18  Measure\n")
)

HEAD = """typedifact-guide 2
codes Letter
  C  Third
  F  Sixth
codes Hint open
  A  First
codes Digit
  1   One
  02  Two
codes Period
  102  Day
  203  Minute
"""

# What may stand at a position, with the values that fit it. `{}` is a hole's name,
# and `-` is no value.
_CODE = {"A": "A", "B": "B", "C": "C", "A|D": "A D", "{}: B|E": "B E", "{}": "A X"}
_CODE |= {"[A|G]": "A G -", "{}: Letter": "C F", "{}: Hint": "A X", "{_}": "Z -"}
_TEXT = {
    "{_}": "HI -",
    "{}: Letter": "F",
    "{}: past date 101": "550101",
    "{}: moment 203": "202601150000",
    "X*": "X*",
    "{}": "HI 1,5 A*B",
    "{}: decimal": "1.5 007",
    "{}: int": "3 04",
    "{}: an..2": "HI",
    "{}: n..3": "1.5",
    "{}: gln": "2000000000015",
    "{}: date 102": "20260115",
}
_NUMBER = {
    "1,5": "1.5",
    "{}": "0 2.50",
    "{}: int": "7",
    "{}: str": "1.0",
    "{}: 1|2": "2",
    "[1]": "1 -",
    "{}: Digit": "1 02",
    "{_}": "0 -",
}
_DIGITS = {"0001": "0001", "{}": "0123", "{}: int": "0007", "{}: decimal": "0065"}
_MEASURE = {"2.5": "2.5", "{}": "1.5 1,5 AB", "{}: decimal": "1.5"}
_DATE = {"{}: date": "20260115", "{}: datetime": "20260115", "{}": "20260115 20260231"}
_DATE |= {"{}: moment": "20260115 20260115 202601150930", "{}: past date": "19550101"}
_FORMAT = {"102": "102", "102|203": "102", "203|102": "102", "{}: 102|610": "102"}
_FORMAT |= {"[102|203]": "102 - 203", "{}: Period": "102 102 203", "[101|102]": "102"}
_WORDS = {"{}: text": "HELLO:YOU A", "{}: lines": "A:B A", "{}": "HI"}
_WORDS |= {"{}: words": "HELLO:YOU A::B", "{}: words 2": "A:B A", "{}: lines 2": "A:B"}
_WORDS |= {"{}: text 1": "HELLO", "{_}": "HI"}
_ITEM = [_TEXT, _CODE]
_SEGMENTS = {
    "UNH": [[_TEXT], [_NUMBER, _CODE]],
    "BGM": [[_CODE], [{"{}": "N1"}], [_CODE]],
    "DTM": [[_CODE, _DATE, _FORMAT]],
    "VAL": [[_CODE], [_TEXT], [_NUMBER], [_DIGITS], [_MEASURE]],
    "FTX": [[_CODE], [_WORDS, {"": "-"}, {"": "-", "{_}": "X -", "[Q]": "Q -"}]],
    "CCI": [[_CODE], [_CODE], [_CODE, _TEXT]],
    "PIA": [[_CODE], _ITEM],
    "PAC": [[_NUMBER]],
    "LIN": [[_NUMBER], _ITEM],
    "QTY": [[_CODE], [_NUMBER]],
}
_ROWS = {"": "UNH BGM DTM VAL FTX CCI PIA PAC", "PAC": "LIN", "LIN": "QTY CCI"}
_RANGES = [(1, 1), (1, 1), (0, 1), (0, 1), (0, 3), (1, None), (2, 2)]
_FAULTS = ["", "", "A", "B", "Z", "0", "1.25", "203", "202601150930", "A*B", ":A", "+A"]


@dataclass
class Line:
    tag: str
    elements: list
    """For each component its text in the guide, and the values that may be sent."""
    range: tuple
    tail: str
    children: list
    bracketed: tuple = ()
    """The indexes of the elements in brackets."""


def _lines(rng, parent, numbers):
    for tag in _ROWS.get(parent, "").split():
        for _ in range(1 if tag == "BGM" else rng.choice([0, 0, 1, 1, 2])):
            elements = [
                [_slot(rng, kinds, numbers, n + c) for c, kinds in enumerate(element)]
                for n, element in enumerate(_SEGMENTS[tag])
            ]
            number = next(numbers)
            tail = rng.choice(["", "", f"f{number}: C{rng.getrandbits(40)}"])
            if rng.random() < 0.1:
                code = rng.choice("ABC")
                elements = [[(code, [code])]]
                tail = f"f{number}: bool"
            span = rng.choice(_RANGES[:3] if tag == "BGM" else _RANGES)
            span = (0, 1) if tail.endswith("bool") else span
            span = (1, 1) if tag == "UNH" else span
            bracketed = tuple(n for n in range(len(elements)) if rng.random() < 0.15)
            children = list(_lines(rng, tag, numbers))
            yield Line(tag, elements, span, tail, children, bracketed)


def _slot(rng, kinds, numbers, position):
    if position and rng.random() < 0.4:
        return "", [""]
    text, values = rng.choice(list(kinds.items()))
    if "{}" not in text:
        return text, [value.strip("-") for value in values.split()]
    optional = rng.random() < 0.4
    name = f"f{next(numbers)}{'?' * optional}"
    return f"{{{text.format(name)}}}", values.split() + [""] * optional


def _printed(lines, depth=1):
    for line in lines:
        texts = (":".join(text for text, _ in own) for own in line.elements)
        texts = (f"[{t}]" if n in line.bracketed else t for n, t in enumerate(texts))
        text = "++" * (line.tag == "UNH") + "+".join(texts)
        least, most = line.range
        yield f"{'  ' * depth}{line.tag}+{text}' {least}..{most or ''} {line.tail}"
        yield from _printed(line.children, depth + 1)


def _pruned(lines, is_valid):
    """Keeps each line that the generator accepts beside those before it."""
    kept = []

    def grow(target, candidates):
        for line in candidates:
            children, line.children = line.children, []
            target.append(line)
            if is_valid(kept):
                grow(line.children, children)
            else:
                target.pop()

    grow(kept, lines)
    return kept


def guide(rng, name, accepts):
    """Returns the text and the lines of a message. `accepts` says whether a text generates."""
    head = f"message {name} PROBE:1:1:ZZ{rng.choice(['', '', ' open'])}"

    def text(lines):
        return "\n".join([head, *_printed(lines), ""])

    lines = []
    while not lines:
        candidates = list(_lines(rng, "", itertools.count()))
        lines = _pruned(candidates, lambda lines: accepts(text(lines)))
    counted = [line for line in lines if ": C" in line.tail and line.range[1] != 1]
    if not counted:
        return text(lines), lines
    field = counted[0].tail.partition(":")[0]
    total = Line("CNT", [[("2", ["2"])], [("", ["1", "2"])]], (0, 1), "", [])
    return text(lines) + f"  CNT+2+{{= count({field})}}' 0..1\n", [*lines, total]


def _segments(rng, lines):
    for line in lines:
        least, most = line.range
        for _ in range(rng.randint(least, min(most or 2, 2))):
            elements = (
                ":".join(rng.choice(values) for _, values in own).rstrip(":")
                * (n not in line.bracketed or rng.random() < 0.6)
                for n, own in enumerate(line.elements)
            )
            yield "+".join([line.tag, *elements]).rstrip("+")
            yield from _segments(rng, line.children)


def message(rng, lines):
    """Returns a message that is meant to follow the lines, or has one fault."""
    segments = list(_segments(rng, lines)) or ["BGM"]
    at = rng.randrange(len(segments))
    change = rng.randrange(10)
    if change < 2:
        segments[at : at + 1] = [segments[at]] * (2 * change)
    elif change < 5:
        elements = [text.split(":") for text in segments[at].split("+")] + [[""]]
        components = rng.choice(elements[1:])
        components[rng.randrange(len(components))] = rng.choice(_FAULTS)
        changed = "+".join(map(":".join, elements)).rstrip("+")
        segments[at : at + (change < 4)] = [changed]
    later = segments.pop(0)[3:] if segments[:1] and segments[0][:3] == "UNH" else ""
    body = "".join(f"{segment}'" for segment in segments if segment[:3] != "UNH")
    return f"UNH+1+PROBE:1:1:ZZ{later}'{body}UNT+{len(segments) + 2}+1'"
