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

# Realistic values by data element. Its occurrences in a message take them in turn.
_VALUES = {
    "0020": ["IC0001"], "0083": ["7"], "0085": ["12"], "0065": ["ORDERS"], "0052": ["D"],
    "0054": ["96A"], "0051": ["UN"], "1004": ["DOC-2026-001"], "1082": ["1"], "1153": ["ON"],
    "1154": ["REF-4711"], "1225": ["9"], "2005": ["137"], "2379": ["102"], "2380": ["20260115"],
    "3035": ["BY", "SU", "DP"], "3036": ["EXAMPLE TRADING LTD"],
    "3039": ["2000000000015", "2000000000022", "2000000000053"],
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
# These elements say whose list a code is from. Without them, it is the UN's.
_LIST_OWNERS = {"1131", "3055"}


def _sections(layout: Layout) -> list[str]:
    """Returns the code of each UNS: D opens the detail section, and S the summary.

    A lone UNS opens the summary, unless most of the table comes after it.
    """
    rows = [row.tag for row in table_of(layout).segments]
    if rows.count("UNS") != 1:
        return ["D", "S"]
    return ["D" if rows.index("UNS") < len(rows) / 2 else "S"]


class Filler:
    """Makes up the groups, segments and values of one message."""

    def __init__(self, cls: type[Message], every_value: bool) -> None:
        self._every_value = every_value
        self._uses = Counter[str]()
        self._values = _VALUES | {
            "0081": _sections(cls._layout),
            "1001": [_DOCUMENT_CODES.get(cls._layout.id, "")],
        }

    def group(self, cls: type[N], every_row: bool) -> N:
        """Returns a message or a group with its mandatory rows, or with every row."""
        node = blank(cls, {})
        for part in cls._layout.parts:
            if part.required or every_row:
                if issubclass(part.cls, Group):
                    item: Node = self.group(part.cls, every_row)
                else:
                    item = self._segment(part.cls, cls._layout)
                setattr(node, part.attr, [item] if part.max > 1 else item)
        return node

    def _segment(self, cls: type[Node], group: Layout) -> Node:
        """Fills the first and the mandatory elements, and early ones with a realistic value."""
        segment = blank(cls, {})
        for position, member in enumerate(cls._layout.members):
            is_known = position < 3 and any(v.id in _VALUES for v in member.values[:1])
            is_wanted = self._every_value and member.id not in _LIST_OWNERS
            if member.required or position == 0 or is_known or is_wanted:
                if isinstance(member, Part):
                    item: object = self._composite(member, cls._layout, group)
                else:
                    item = self.value(member, cls._layout, group)
                setattr(segment, member.attr, [item] if member.max > 1 else item)
        return segment

    def _composite(self, part: Part, segment: Layout, group: Layout) -> Node:
        """Fills components by the same rule. An optional one that repeats stays empty."""
        composite = blank(part.cls, {})
        skipped = set(_LIST_OWNERS)
        for position, value in enumerate(part.values):
            is_known = position < 3 and value.id in _VALUES
            is_wanted = (self._every_value or is_known) and value.id not in skipped
            if value.required or position == 0 or is_wanted:
                setattr(composite, value.attr, self.value(value, segment, group))
                skipped.add(value.id)
        return composite

    def next_of(self, key: str, choices: list[str]) -> str:
        """Returns the choices in turn, one for each call with this key."""
        self._uses[key] += 1
        return choices[(self._uses[key] - 1) % len(choices)]

    def value(self, value: Value, segment: Layout, group: Layout) -> str | Decimal:
        """Returns a realistic value if one is valid, else the first code, else a filler."""
        # 0087, in UGH and UGT, is the number of the group that they enclose.
        choices = [group.id[2:]] if value.id == "0087" else self._values.get(value.id)
        text = self.next_of(value.id, choices or [""])
        codes = segment.code_lists[value.id]
        for candidate in (text, *codes) if text in codes or not codes else codes:
            if fits(candidate, value):
                return Decimal(candidate) if value.is_decimal else candidate
        if value.kind == "n":
            return Decimal(1) if value.is_decimal else "1".zfill(value.length)
        text = "EXAMPLE" if value.length >= 17 else "A1" if value.kind == "an" else "A"
        text = text[: value.length]
        return text.ljust(value.length, "A") if value.fixed else text


def fits(text: str, value: Value) -> bool:
    """Says whether the text has the element's format, and would be read back unchanged."""
    is_number = text.replace(".", "", 1).isdigit() and (text[0] != "0" or value.fixed)
    if value.kind == "n" and not is_number:
        return False
    if value.kind == "a" and any(c.isdigit() for c in text):
        return False
    shortest = value.length if value.fixed else 1
    return text.isascii() and shortest <= len(text) <= value.length


def sample_message(cls: type[M], full: bool, exhaustive: bool = False) -> M:
    """Returns a message with its mandatory rows, or with `full` every row.

    In a table with a collision, a reader would take some segments for an earlier row with
    the same tag. Such a row is left out. `exhaustive` is for tests: it fills nearly every
    value, and reaches such a row by repeating the earlier one to its maximum.
    """
    filler = Filler(cls, every_value=exhaustive)
    message = filler.group(cls, every_row=full)
    header = cls._layout.parts[0]
    setattr(message, header.attr, default_value(cls, header))
    while cls._has_collision and (collision := _first_collision(message)):
        meant, taken = collision
        parent, part = _parent_and_row(message, taken if exhaustive else meant)
        items = getattr(parent, part.attr)
        if exhaustive and part.max > 1 and len(items) < part.max:
            spare = items[0]
            if issubclass(part.cls, Group):
                spare = filler.group(part.cls, every_row=False)
            items[:0] = [spare] * (part.max - len(items))
        elif not exhaustive and not part.required:
            setattr(parent, part.attr, [] if part.max > 1 else None)
        else:
            break
    return message


def _first_collision(message: Message) -> tuple[str, str] | None:
    """Returns the path of the first segment that a reader would misplace, and its new path."""
    _, *paths = (path for path, _ in message.walk())
    for path, row in zip(paths, rows_for(message._layout, (p[-3:] for p in paths))):
        if row and row.path != path:
            return path, row.path
    return None


def _parent_and_row(node: Node, path: str) -> tuple[Node, Part]:
    """Returns the last occurrence of the parent of the row that `path` opens, and that row."""
    *groups, tag = path.split("/")
    first = groups[0] if groups else tag
    part = next(part for part in node._layout.parts if part.id == first)
    if not groups or (len(groups) == 1 and trigger_tag(part.cls) == tag):
        return node, part
    inner = items_of(node, part)[-1]
    assert isinstance(inner, Node)
    return _parent_and_row(inner, path.partition("/")[2])


def sample_interchange(message: Message) -> Interchange:
    """Wraps a message in an interchange of syntax version 3, or 4 if the message needs it."""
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
