"""Checks identifiers that have a check digit. python-stdnum is loaded when the first is checked."""

import re
from functools import cache
from importlib import import_module
from typing import Any

GS1_LENGTHS = {"gln": (13,), "gtin": (8, 12, 13, 14), "sscc": (18,)}
LENGTHS = {
    "gln": (13, 13),
    "gtin": (8, 14),
    "sscc": (18, 18),
    "iban": (15, 34),
    "container": (11, 11),
}
"""The least and the most characters of each."""
NAMES = {
    "gln": "A GLN",
    "gtin": "A GTIN",
    "sscc": "An SSCC",
    "iban": "An IBAN",
    "container": "A container number",
}


@cache
def _stdnum(name: str) -> Any:
    return import_module(f"stdnum.{name}")


class _Shares(dict[str, int]):
    """Remembers what a few digits add to a GS1 check digit, which is a sum modulo 10."""

    def __missing__(self, digits: str) -> int:
        self[digits] = int(_stdnum("ean").calc_check_digit(digits))
        return self[digits]


_SHARE = _Shares()


def fault_in(scheme: str, text: str) -> str | None:
    """Says what is wrong with an identifier of a scheme such as `gln`; None if it is valid."""
    if scheme in GS1_LENGTHS:
        lengths = GS1_LENGTHS[scheme]
        if len(text) not in lengths or not (text.isascii() and text.isdigit()):
            *shorter, longest = lengths
            sizes = (
                f"{', '.join(map(str, shorter))} or {longest}" if shorter else longest
            )
            return f"a {scheme.upper()} has {sizes} digits"
        shares = _SHARE[text[-5:-1]] + _SHARE[text[-9:-5]] + _SHARE[text[-13:-9]]
        digit = "0123456789"[(shares + _SHARE[text[:-13]]) % 10]
    elif scheme == "container":
        if not re.fullmatch("[A-Z]{4}[0-9]{7}", text):
            return "a container number has four capitals and seven digits"
        digit = _stdnum("iso6346").calc_check_digit(text[:-1])
    elif re.fullmatch("[A-Z]{2}[0-9]{2}[A-Z0-9]{11,30}", text) and _stdnum(
        "iban"
    ).is_valid(text, check_country=False):
        return None
    else:
        return "it is no IBAN: its length or check digits are wrong, or it has spaces"
    return None if digit == text[-1] else f"its check digit should be {digit}"
