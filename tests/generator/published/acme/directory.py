"""Gives the facts that a guide copies from the UN's directory: names, statuses and formats."""

import re
from typing import NamedTuple

from helpers import SPEC_SOURCES

_TEXT = "\n".join(
    (SPEC_SOURCES / f"{name}.table").read_text() for name in ("d96a", "service3")
)
_BLOCKS = {
    id: (name, body)
    for id, name, body in re.findall(
        r"(?m)^(?:segment|composite) (\w+)  (.*)\n((?:  .*\n)+)", _TEXT
    )
}


class Element(NamedTuple):
    id: str
    status: str
    format: str
    """Empty for a composite."""
    name: str


def name_of(tag):
    return _BLOCKS[tag][0]


def elements_of(id):
    """The elements of a segment, or the components of a composite."""
    found = re.findall(r"(?m)^  (\w{4})  ([MC]) 1  (\S*) +(.*)", _BLOCKS[id][1])
    return [Element(*row) for row in found]
