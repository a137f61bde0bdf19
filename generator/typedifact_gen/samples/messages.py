"""Builds valid messages with plausible values, from a class's layout."""

from collections import Counter
from datetime import datetime
from decimal import Decimal
from typing import TypeVar

from typedifact import Group, Interchange, Message, Party
from typedifact.tooling import (
    Layout,
    Node,
    Part,
    Value,
    blank,
    default_value,
    items_of,
    rows_for,
    table_of,
    trigger_tag,
)

N = TypeVar("N", bound=Node)
M = TypeVar("M", bound=Message)

# By element. A list gives one value after another, to the occurrences in a message.
_VALUES = {
    "0020": ["IC0001"], "0083": ["7"], "0085": ["12"], "0065": ["ORDERS"], "0052": ["D"],
    "0054": ["96A"], "0051": ["UN"], "1004": ["DOC-2026-001"], "1082": ["1"], "1153": ["ON"],
    "1154": ["REF-4711"], "1225": ["9"], "2005": ["137"], "2379": ["102"], "2380": ["20260115"],
    "3035": ["BY", "SU", "DP"], "3036": ["EXAMPLE TRADING LTD"], "3039": ["2000000000015"],
    "3042": ["1 HARBOUR ROAD"], "3148": ["0100 000000"], "3155": ["TE"], "3164": ["ROTTERDAM"],
    "3207": ["NL"], "3225": ["NLRTM"], "3239": ["NL"], "3251": ["3011"], "3453": ["EN"],
    "4440": ["HANDLE WITH CARE"], "4451": ["AAI"], "5004": ["125.00"], "5025": ["203"],
    "5118": ["12.50"], "5125": ["AAA"], "5153": ["VAT"], "5278": ["21"], "5283": ["7"],
    "6060": ["10"], "6063": ["21"], "6069": ["2"], "6345": ["EUR"], "6411": ["PCE"],
    "7008": ["STEEL BOLT M8"], "7140": ["ART-100"], "7143": ["SA"],
}  # fmt: skip
_DOCUMENT_CODES = {
    "ORDERS": "220",
    "ORDCHG": "230",
    "ORDRSP": "231",
    "INVOIC": "380",
    "DESADV": "351",
    "RECADV": "632",
    "PRICAT": "9",
    "REMADV": "481",
    "DELFOR": "241",
    "INVRPT": "35",
    "SLSRPT": "735",
    "IFTMIN": "610",
}
# These say whose list a code is from; left out, it is the UN's.
_LIST_OWNERS = {"1131", "3055"}


def _sections(layout: Layout) -> list[str]:
    """A lone UNS opens the summary, unless most of the table comes after it."""
    rows = [row.tag for row in table_of(layout).segments]
    if rows.count("UNS") != 1:
        return ["D", "S"]
    return ["D" if rows.index("UNS") < len(rows) / 2 else "S"]


class Filler:
    def __init__(self, cls: type[Message], every_value: bool) -> None:
        self._type, self._every_value = cls._layout.id, every_value
        self._uses = Counter[str]()
        self._sections = _sections(cls._layout)

    def level(self, cls: type[N], every_row: bool) -> N:
        node = blank(cls, {})
        for part in cls._layout.parts:
            if part.required or every_row:
                item = (
                    self.level(part.cls, every_row)
                    if issubclass(part.cls, Group)
                    else self._segment(part.cls, cls._layout)
                )
                setattr(node, part.attr, [item] if part.max > 1 else item)
        return node

    def _segment(self, cls: type[Node], group: Layout) -> Node:
        segment, layout = blank(cls, {}), cls._layout
        for position, member in enumerate(layout.members):
            is_telling = position < 3 and any(
                value.id in _VALUES for value in member.values[:1]
            )
            if (
                member.required
                or position == 0
                or is_telling
                or (self._every_value and member.id not in _LIST_OWNERS)
            ):
                item = (
                    self._composite(member, layout, group)
                    if isinstance(member, Part)
                    else self.value(member, layout, group)
                )
                setattr(segment, member.attr, [item] if member.max > 1 else item)
        return segment

    def _composite(self, part: Part, segment: Layout, group: Layout) -> Node:
        composite, filled = blank(part.cls, {}), set[str]()
        for position, value in enumerate(part.values):
            is_wanted = (
                self._every_value or (position < 3 and value.id in _VALUES)
            ) and value.id not in _LIST_OWNERS | filled
            if value.required or position == 0 or is_wanted:
                setattr(composite, value.attr, self.value(value, segment, group))
                filled.add(value.id)
        return composite

    def next_of(self, key: str, choices: list[str]) -> str:
        self._uses[key] += 1
        return choices[(self._uses[key] - 1) % len(choices)]

    def value(self, value: Value, segment: Layout, group: Layout) -> str | Decimal:
        choices = {
            "0081": self._sections,
            "0087": [group.id[2:]],
            "1001": [_DOCUMENT_CODES.get(self._type, "")],
        }.get(value.id) or _VALUES.get(value.id, [""])
        text, codes = self.next_of(value.id, choices), segment.code_lists[value.id]
        for candidate in (text, *codes) if text in codes or not codes else codes:
            if _fits(candidate, value):
                return Decimal(candidate) if value.is_decimal else candidate
        if value.kind == "n":
            return Decimal(1) if value.is_decimal else "1".zfill(value.length)
        text = (
            "EXAMPLE" if value.length >= 17 else "A1" if value.kind == "an" else "A"
        )[: value.length]
        return text.ljust(value.length, "A") if value.fixed else text


def _fits(text: str, value: Value) -> bool:
    if value.kind == "n" and not (
        text.replace(".", "", 1).isdigit() and (text[0] != "0" or value.fixed)
    ):
        return False
    if value.kind == "a" and any(c.isdigit() for c in text):
        return False
    return text.isascii() and (
        len(text) == value.length if value.fixed else 0 < len(text) <= value.length
    )


def sample_message(cls: type[M], full: bool, exhaustive: bool = False) -> M:
    """The mandatory rows, or with `full` every row.

    A row that a collision hides is left out. `exhaustive` is for tests: it fills nearly
    every value, and reaches a hidden row by repeating the one before it to its maximum.
    """
    filler = Filler(cls, every_value=exhaustive)
    message = filler.level(cls, full)
    setattr(
        message, cls._layout.parts[0].attr, default_value(cls, cls._layout.parts[0])
    )
    while cls._has_collision and (clash := _first_clash(message)):
        meant, taken = clash
        owner, part = _holder(message, taken if exhaustive else meant)
        items = getattr(owner, part.attr)
        if exhaustive and part.max > 1 and len(items) < part.max:
            spare = (
                filler.level(part.cls, False)
                if issubclass(part.cls, Group)
                else items[0]
            )
            items[:0] = [spare] * (part.max - len(items))
        elif not exhaustive and not part.required:
            setattr(owner, part.attr, [] if part.max > 1 else None)
        else:
            break
    return message


def _first_clash(message: Message) -> tuple[str, str] | None:
    """The path of the first segment that a reader would misplace, and the path it would get."""
    _, *paths = (path for path, _ in message.walk())
    for path, row in zip(paths, rows_for(message._layout, (p[-3:] for p in paths))):
        if row and row.path != path:
            return path, row.path
    return None


def _holder(node: Node, path: str) -> tuple[Node, Part]:
    """The row that the segment at `path` opens, and the last occurrence of its parent."""
    *groups, tag = path.split("/")
    part = next(
        part for part in node._layout.parts if part.id == (groups[0] if groups else tag)
    )
    if not groups or (len(groups) == 1 and trigger_tag(part.cls) == tag):
        return node, part
    inner = items_of(node, part)[-1]
    assert isinstance(inner, Node)
    return _holder(inner, path.partition("/")[2])


def sample_interchange(message: Message) -> Interchange:
    tags = {segment._layout.id for _, segment in message.walk()}
    needs_4 = bool(tags & {"UGH", "UIH"}) or message.identifier.startswith("CONTRL:4")
    return Interchange(
        Party("2000000000015", "14"),
        Party("2000000000022", "14"),
        [message],
        reference="1",
        prepared=datetime(2026, 1, 15, 9, 30),
        syntax_version=4 if needs_4 else 3,
        line_end="\n",
    )
