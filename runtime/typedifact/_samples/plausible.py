"""Knows which value is plausible for a data element, given the qualifiers beside it.

Element ids, qualifiers and formats go in, and text comes out. Nothing here knows the
generator's model, or the layout of a segment.

In the tables, `|` separates candidates, of which the first that fits the format is taken.
A name in braces is a fact from `PlausibleValues._facts`. Digits after `#` change with the seed.
"""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from itertools import count
from typing import NamedTuple

from .dates import START, date_text

Beside = Mapping[str, str]
"""The values that a segment has so far, by element id. One that is yet to come may be empty.

It may also hold what `implied_qualifiers` gives.
"""

LIST_OWNERS = frozenset({"1131", "3055"})
"""The elements that say whose list a code is from. Without them, it is the UN's."""
OF_COMPOSITE = LIST_OWNERS | {"7143"}
"""The qualifiers that say nothing about the other composites of their segment."""
OF_GROUP = frozenset({"1082", "3035", "3207", "5283", "5463"})
"""The values of a group's first segment that hold for its other segments too."""


class _Place(NamedTuple):
    city: str
    postcode: str
    region: str
    locode: str
    phone: str
    currency: str
    vats: str
    """The VAT numbers of the buyer and of the seller."""
    iban: str


_PLACES = {
    "NL": _Place("ROTTERDAM", "3011 AA", "ZH", "NLRTM", "31 10", "EUR", "NL000000008B01 NL000000012B01", "NL69TEST0000000001"),
    "DE": _Place("HAMBURG", "20457", "HH", "DEHAM", "49 40", "EUR", "DE100000008 DE100000016", "DE09000000000000000001"),
    "AT": _Place("WIEN", "1010", "9", "ATVIE", "43 1", "EUR", "ATU10000005 ATU10000014", "AT880000000000000001"),
    "BE": _Place("ANTWERPEN", "2000", "VAN", "BEANR", "32 3", "EUR", "BE0200000043 BE0200000142", "BE43000000000101"),
    "CH": _Place("BASEL", "4051", "BS", "CHBSL", "41 61", "CHF", "CHE100000006MWST CHE100000012MWST", "CH0900000000000000001"),
    "CZ": _Place("PRAHA", "110 00", "10", "CZPRG", "420 22", "CZK", "CZ10000003 CZ10000011", "CZ5100000000000000000019"),
    "DK": _Place("AARHUS", "8000", "82", "DKAAR", "45 8", "DKK", "DK10000009 DK10000017", "DK8800000000000001"),
    "ES": _Place("VALENCIA", "46001", "V", "ESVLC", "34 96", "EUR", "ESB00000018 ESB00000026", "ES9000000000010000000001"),
    "FI": _Place("HELSINKI", "00100", "18", "FIHEL", "358 9", "EUR", "FI10000004 FI10000012", "FI0500000000000018"),
    "FR": _Place("LE HAVRE", "76600", "76", "FRLEH", "33 23", "EUR", "FR12000000000 FR66000000018", "FR7600000000000000000000194"),
    "GB": _Place("LONDON", "EC1A 1AA", "LND", "GBLON", "44 207", "GBP", "GB100000034 GB100000047", "GB75TEST00000000000001"),
    "IT": _Place("GENOVA", "16121", "GE", "ITGOA", "39 010", "EUR", "IT00000010017 IT00000190017", "IT51X0000000000000000000001"),
    "NO": _Place("OSLO", "0150", "03", "NOOSL", "47 2", "NOK", "NO900000006MVA NO900000014MVA", "NO1300000000000"),
    "PL": _Place("GDANSK", "80-001", "22", "PLGDN", "48 58", "PLN", "PL1000000006 PL1000000012", "PL74000000000000000000000001"),
    "SE": _Place("STOCKHOLM", "111 20", "AB", "SESTO", "46 8", "SEK", "SE556000000101 SE556000001901", "SE6800000000000000000001"),
    "CN": _Place("SHANGHAI", "200000", "SH", "CNSGH", "86 215", "CNY", "100000001 100000002", ""),
    "US": _Place("NEW YORK", "10001", "NY", "USNYC", "1 212", "USD", "10-0000001 10-0000002", ""),
}  # fmt: skip
# A location with one of these qualifiers (3227) is where the goods go from a place of
# departure (5) or loading (9).
_DESTINATIONS = {"7", "8", "11", "12", "20", "28", "60", "61", "83", "170"}

# The serial number of each role's GLN, and its name. Other roles get later numbers.
_BUYER, _SELLER = (1, "EXAMPLE TRADING LTD"), (2, "SAMPLE SUPPLIES LTD")
_PARTIES = {"BY": _BUYER, "IV": _BUYER, "DP": (5, "EXAMPLE WAREHOUSE")}
_PARTIES |= dict.fromkeys(("SU", "SE", "II", "PE"), _SELLER)
_SENT_BY_SELLER = {"DESADV", "INVOIC", "ORDRSP", "PRICAT", "QUOTES"}
_DOCUMENT_CODES = {
    "ORDERS": "220", "ORDCHG": "230", "ORDRSP": "231", "INVOIC": "380", "DESADV": "351",
    "RECADV": "632", "PRICAT": "9", "REMADV": "481", "DELFOR": "241", "INVRPT": "35",
    "SLSRPT": "735", "IFTMIN": "610",
}  # fmt: skip
_QUANTITY_CODES = {"INVOIC": "47", "DESADV": "12", "RECADV": "194", "MSCONS": "220"}

# How many days after the message's date a date with this qualifier (2005) is.
_DAYS = {
    "2 10 17 64 69 76 133 136 164 206": 7,
    "132": 6,
    "63": 10,
    "12": 14,
    "13 140": 30,
    "36 361": 365,
    "4 171": -7,
    "94": -30,
    "329": -15000,
}

_SPREAD = 7_919  # a prime, so that no range of numbers repeats early
_LAST_START = 300
"""The days by which a seed may move the date of a message, which stays in its year."""

_SCHEMES = {
    "gln": "{gln}",
    "gtin": "{gtin}|{gtin14}|{gtin12}|{gtin8}",
    "sscc": "{sscc}|{sscc_as_number}",
    "iban": "{iban}|NO1300000000000",
    "container": "{container}",
}
_GLN, _GTIN, _SSCC, _IBAN, _CONTAINER = _SCHEMES.values()
_PHONE = "+{phone} 000{party:02}00|{phone_digits}000{party:02}00"
_FAX = "+{phone} 000{party:02}99|{phone_digits}000{party:02}99"
_PLACE_CODE = {"3055": {"9": _GLN, "91 92 ZZZ": "SITE-1|SITE1|101"}}

# The qualifiers that go with a kind of value, by the words that name the kind.
_IMPLIED = {
    "gln iln": {"3055": "9"},
    "gtin ean": {"7143": "SRV|EN", "3055": "9"},
    "sscc nve": {"7405": "BJ"},
    "container": {"8053": "CN"},
    "email mail": {"3155": "EM"},
    "fax": {"3155": "FX"},
    "vat": {"1153": "VA"},
}
_IMPLIED_IDS = {id for qualifiers in _IMPLIED.values() for id in qualifiers}

# The value of an element by the code of a qualifier. The first qualifier that has one wins.
_QUALIFIED = {
    "1154": {"1153": {
        "VA AHP": "{vat}", "FC": "12/345/67890|1234567890", "ON": "PO-#4711|#4711", "VN": "SO-#2208|#2208",
        "IV": "INV-#3104|#3104", "DQ AAK AAU": "DN-#5120|#5120", "CT": "CT-2025-#17|#202517",
        "AAG": "QT-#0931|#931", "BN": "BK-#660214|#660214", "BM": "BL-#770315|#770315", "VON": "026E",
        "IT API ADE IA": "C-#1001|#1001", "MG": "1#0000001", "EQ": _CONTAINER,
    }},
    "3039": {"3055": {
        "9": _GLN, "16": "00000000{party}|{party}", "293": "{bdew}", "332": "{dvgw}",
        "20 87 166 182": "XXL", "10 86 89 90 91 92 ZZZ": "C-100{party}|100{party}",
    }},
    "3055": {"1131": {"139": "6", "102": "5", "25": "5", "160": "ZZZ", "172": "20"}},
    "3148": {"3155": {
        "EM": "{mailbox}@example.com|a@example.com", "FX": _FAX,
        "AH": "https://example.com|example.com", "EI": _GLN,
    }},
    "3223": _PLACE_CODE,
    "3225": _PLACE_CODE | {"3227": {
        "147": "0010282", "172": "{country}0000000000000000000000000000001|10000000009",
        "237": "11XEXAMPLE-----A", "18 159": "DOCK-4|4", "27 28 35 36": "{country}",
    }},
    "3233": _PLACE_CODE,
    "5004": {"5025": {
        "8 23 52 131 204 259 260": "{adjustment}", "125": "{taxable}", "124 150 176": "{tax}",
        "9 11 12 39 77 86 128": "{total}", "113": "0.00", "146": "{price}",
    }},
    "5278": {"5305": {"AE E G O Z": "0"}},
    "5482": {"5245": {"7 13": "100"}},
    "6314": {"6313": {"G AAB VGM": "1250"}, "6311": {"WT VGM": "1250"}},
    "6411": {
        "6313": {"G N T U AAA AAB AAC AAD AAL VGM": "KGM", "LN WD HT DI TH": "MTR|CMT|MMT", "AAW ABJ": "MTQ"},
        "6311": {"WT VGM": "KGM", "VOL": "MTQ", "TE": "CEL"},
        "6167": {"5": "CEL"},
    },
    "7140": {
        "7143": {
            "EN SRV EAN": _GTIN, "UP": "{gtin12}", "IB": "9780000000002", "HS": "73181500",
            "BP IN": "B-#7001|#7001", "NB": "LOT-#2601|#2601", "SN": "SN-#000123|#123", "SRW": "1-1:1.8.0",
        },
        "3055": {"9": _GTIN},
    },
    "7402": {"7405": {"BJ AW": _SSCC, "EU SRV": _GTIN, "BX": "LOT-#2601|#2601"}},
    "8260": {"8053": {"CN": _CONTAINER}},
}  # fmt: skip
# The value of a qualifier by what else its segment has, whatever the value of that.
_GOES_WITH = {
    "3055": {"3039": "9", "3225": "6", "3433": "5"},
    "1131": {"3225": "139", "3433": "25", "8155": "102"},
    "6411": {"6245": "CEL", "8351": "CEL", "6145": "CMT"},
    "5025": {"5463": "8", "5283": "124"},
}
# What an element holds where it comes a second time in its segment.
_SECOND_LINES = {"3036": "MAIN OFFICE", "3042": "GATE 2", "3124": "{party} HARBOUR ROAD", "4440": "KEEP DRY", "7008": "ZINC PLATED"}  # fmt: skip

USUAL = {
    "0020": "IC#0001", "0051": "UN", "0052": "D", "0054": "96A", "0065": "ORDERS",
    "0083": "7", "0085": "12", "1001": "{document}", "1004": "DOC-2026-{number:03}|#2026001",
    "1153": "ON", "1154": "REF-#4711|#4711", "1225": "9", "2005": "137", "2379": "102",
    "3035": "BY", "3036": "{name}", "3039": _GLN, "3042": "{party} HARBOUR ROAD",
    "3148": _PHONE, "3155": "TE", "3164": "{city}", "3207": "{country}",
    "3225": "{locode}", "3239": "{country}", "3251": "{postcode}", "3453": "EN",
    "4440": "HANDLE WITH CARE", "4451": "AAI", "5004": "{amount}", "5025": "203",
    "5118": "{price}", "5125": "AAA", "5153": "VAT", "5278": "21", "5283": "7",
    "6060": "{count}", "6063": "{quantity}|21", "6069": "2", "6345": "{currency}", "6411": "PCE",
    "7008": "STEEL BOLT M8", "7140": "ART-#100|#100", "7143": "SA", "1082": "{line}",
}  # fmt: skip
"""The value of each common element where no qualifier says more."""
_RARER = {
    "0068": "CASE-#7", "1000": "{type}", "1056": "1", "1060": "1", "1156": "1", "1229": "1",
    "2009": "3", "2151": "D", "2152": "30", "2475": "5", "3124": "{name}", "3127": "XXL",
    "3128": "EXAMPLE LINES", "3139": "IC", "3192": "{name}", "3194": _IBAN + "|1000001",
    "3222": "TERMINAL 1", "3223": "T1", "3224": "{city}", "3227": "7", "3229": "{region}",
    "3232": "BERTH 4", "3233": "B4", "3412": "SERVICE DESK", "3413": "DEPT-10|10",
    "3432": "EXAMPLE BANK", "3433": "TEST{country}2A", "3434": "10000000", "3436": "{city}",
    "3446": "{vat}", "4000": "1", "4052": "{city}", "4053": "FCA", "4276": "30 DAYS NET",
    "4279": "1", "4347": "1", "5284": "1", "5305": "S", "5375": "CT", "5387": "NTP",
    "5463": "A", "5482": "4", "6008": "30", "6140": "40", "6152": "6", "6162": "2",
    "6168": "60", "6246": "4|004", "6314": "2.5", "6350": "1", "7064": "CARTON", "7065": "CT",
    "7077": "F", "7088": "23", "7102": "THIS SIDE UP", "7106": "023", "7124": "1263",
    "7160": "AS AGREED", "7164": "{level}", "7166": "1", "7402": "SN-#000123|#123",
    "8028": "026E", "8051": "20", "8053": "CN", "8067": "1", "8154": "20 FT DRY",
    "8155": "22G1|2210|21", "8212": "EXAMPLE STAR", "8213": "9000003", "8246": "3",
    "8078": "3372", "8092": "42", "8158": "30", "8186": "1263", "8410": "310",
    "8260": "EQ-#2041|#2041", "8339": "2", "8351": "3", "8364": "FESE", "8453": "{country}",
    "9308": "SL#204511|#204511",
}  # fmt: skip


def fits(text: str, format: str) -> bool:
    """Says whether the text has a format such as `n..6`, and would be read back unchanged."""
    kind, length = format.rstrip(".0123456789"), int(format.lstrip("an."))
    is_fixed = ".." not in format
    is_padded = text[:1] == "0" and text[1:2].isdigit() and not is_fixed
    if kind == "n" and (is_padded or not text.replace(".", "", 1).isdigit()):
        return False
    if kind == "a" and any(c.isdigit() for c in text):
        return False
    return text.isascii() and (length if is_fixed else 1) <= len(text) <= length


def _shifted(digits: str, shift: int) -> str:
    """Adds to a number without changing its length, or giving it a new leading zero."""
    lowest = 0 if digits[0] == "0" else 10 ** (len(digits) - 1)
    number = lowest + (int(digits) - lowest + shift) % (10 ** len(digits) - lowest)
    return str(number).zfill(len(digits))


def _filler(format: str, shift: int) -> str:
    """Returns a value without a meaning, for an element about which nothing is known."""
    length = int(format.lstrip("an."))
    shortest = 1 if ".." in format else length
    if format.startswith("n"):
        return _shifted("1", shift).zfill(shortest)
    text = chr(ord("A") + shift % 26)
    if format.startswith("an"):
        text += _shifted("1", shift)
    if length >= 17:
        text = f"EXAMPLE {text}" if shift else "EXAMPLE"
    return text[:length].ljust(shortest, "A")


def _gs1(prefix: str, serial: int, length: int = 13) -> str:
    """Returns a number with its GS1 check digit. The prefix 2 is never given to a company."""
    from stdnum.ean import calc_check_digit

    room = length - 1 - len(prefix)
    digits = prefix + str(serial).zfill(room)[-room:]
    return digits + str(calc_check_digit(digits))


def _container(serial: int) -> str:
    """Returns a container number with its check digit."""
    from stdnum.iso6346 import calc_check_digit

    number = f"XXXU{serial:06}"
    return number + str(calc_check_digit(number))


def _sender_and_recipient(message_type: str) -> tuple[tuple[int, str], ...]:
    return (_SELLER, _BUYER) if message_type in _SENT_BY_SELLER else (_BUYER, _SELLER)


def interchange_parties(message_type: str) -> list[str]:
    """Returns the GLNs of the sender and the recipient of a message such as INVOIC."""
    return [_gs1("2", serial) for serial, _ in _sender_and_recipient(message_type)]


def usual_codes() -> dict[str, str]:
    """Returns the value that each element most often has, where that is the same everywhere."""
    last = {id: rule.rpartition("|")[2] for id, rule in (_RARER | USUAL).items()}
    return {id: text.replace("#", "") for id, text in last.items() if "{" not in text}


def implied_qualifiers(words: Collection[str]) -> dict[str, str]:
    """Returns the qualifiers that go with a value which words such as `gtin` describe."""
    return {
        id: codes
        for names, qualifiers in _IMPLIED.items()
        if any(name in words for name in names.split())
        for id, codes in qualifiers.items()
    }


class PlausibleValues:
    """Makes up the values of one message, so that they agree with each other.

    Ask for a segment's codes before its other values, and pass each segment to `remember`.
    """

    def __init__(self, message_type: str, seed: int = 0) -> None:
        self.shift = seed * _SPREAD
        """What is added to the usual numbers, each within its own range."""
        self._type = message_type
        self._parties = _PARTIES | dict(
            zip(("MS", "MR"), _sender_and_recipient(message_type))
        )
        self._serials = count(11)
        self._latest: dict[str, str] = {}
        self._adjustment = Decimal(0)

    def text(
        self,
        id: str,
        format: str,
        beside: Beside,
        codes: Collection[str] = (),
        scheme: str = "",
    ) -> str:
        """Returns a plausible value, or else one of the `codes` that fits, or a filler.

        `scheme` asks for an identifier with a check digit, such as a `gln`.
        """
        if known := self.known(id, format, beside, codes, scheme):
            return known
        listed = list(codes)
        start = self.shift % len(listed) if listed else 0
        fitting = (c for c in listed[start:] + listed[:start] if fits(c, format))
        return next(fitting, _filler(format, self.shift))

    def known(
        self,
        id: str,
        format: str,
        beside: Beside,
        codes: Collection[str] = (),
        scheme: str = "",
    ) -> str:
        """Returns a plausible value that has the format and is among any `codes`, or nothing."""
        candidates = list(self._candidates(id, beside, scheme))
        if codes:
            candidates = [text for text in candidates if text in codes]
            if id in ("3207", "3239"):
                candidates += [code for code in codes if code in _PLACES]
        else:
            candidates += [short for text in candidates for short in _shortened(text)]
        return next((text for text in candidates if fits(text, format)), "")

    def date(self, format_code: str, beside: Beside, is_day: bool = False) -> str:
        """Returns a date in a format of list 2379. A delivery comes after its order, and so on."""
        qualifier = beside.get("2005")
        days = next((n for codes, n in _DAYS.items() if qualifier in codes.split()), 0)
        start = START + timedelta(days=self.shift % _LAST_START)
        return date_text(format_code, is_day, days, start)

    def remember(self, values: Beside) -> None:
        """Takes note of a finished segment, with what it has from its group."""
        self._latest |= values
        amount = values.get("5004", "")
        is_adjustment = values.get("5025") in ("8", "23", "204") and "5463" in values
        # The amount of a line already includes the line's own allowances and charges.
        if is_adjustment and "1082" not in values and fits(amount, "n..9"):
            self._adjustment += Decimal(amount) * (1 if values["5463"] == "C" else -1)

    def _candidates(self, id: str, beside: Beside, scheme: str) -> Iterator[str]:
        implied = beside.get(id, "") if id in _IMPLIED_IDS else ""
        rules = [_SCHEMES.get(scheme, ""), re.sub("[{}#]", "", implied)]
        for qualifier, by_code in _QUALIFIED.get(id, {}).items():
            given = beside.get(qualifier, "").partition("|")[0]
            rules += [rule for own, rule in by_code.items() if given in own.split()]
        rules += [rule for at, rule in _GOES_WITH.get(id, {}).items() if at in beside]
        if beside.get(id):
            rules.append(_SECOND_LINES.get(id, ""))
        rules.append(USUAL.get(id) or _RARER.get(id, ""))
        text = re.sub(
            r"#(\d+)", lambda found: _shifted(found[1], self.shift), "|".join(rules)
        )
        if "{" in text:
            text = text.format_map(self._facts(beside))
        yield from filter(None, text.split("|"))

    def _facts(self, beside: Beside) -> dict[str, object]:
        """Returns what the names in braces stand for, in one segment."""
        country = self._country(beside)
        other = _Place("EXAMPLE CITY", "1000", "01", f"{country}XXX", "999", "EUR", f"{country}100000001", "")  # fmt: skip
        place = _PLACES.get(country, other)
        serial, name = self._party(beside)
        first = self.shift % 9_973 * 100  # of the serial numbers in identifiers
        is_seller = serial == _SELLER[0]
        line = _number(beside.get("1082")) or _number(self._latest.get("1082")) + 1
        quantity = 1 + (9 + self.shift) % 499
        price = Decimal(100 + (1150 + self.shift) % 9_900).scaleb(-2)
        amount = quantity * price
        taxable = amount + self._adjustment
        rate = self._latest.get("5278", "")
        tax = round(taxable * Decimal(rate if fits(rate, "n..9") else 21) / 100, 2)
        return place._asdict() | {
            "type": self._type,
            "document": _DOCUMENT_CODES.get(self._type, ""),
            "quantity": _QUANTITY_CODES.get(self._type, ""),
            "country": country,
            "phone_digits": place.phone.replace(" ", ""),
            "vat": place.vats.split()[-1 if is_seller else 0],
            "party": serial,
            "name": name,
            "mailbox": "sales" if is_seller else "office",
            "gln": _gs1("2", first + serial),
            "bdew": _gs1("99", first + serial),
            "dvgw": _gs1("98", first + serial),
            "gtin": _gs1("2", first + line + 2),
            **{f"gtin{n}": _gs1("2", first + line + 2, n) for n in (8, 12)},
            "gtin14": _gs1("12", first + line + 2, 14),
            "sscc": _gs1("02", first + line, 18),
            "sscc_as_number": _gs1("12", first + line, 18),
            "container": _container(first),
            "number": 1 + self.shift % 999_983,
            "count": quantity,
            "price": price,
            "amount": amount,
            "line": line,
            "level": _number(self._latest.get("7164")) + 1,
            "adjustment": "5.00",
            "taxable": taxable,
            "tax": tax,
            "total": taxable + tax,
        }

    def _country(self, beside: Beside) -> str:
        """Returns the country that the segment names or implies, or else the message's own."""
        by_city = {place.city: country for country, place in _PLACES.items()}
        locode = beside.get("3225", "")
        home = self._latest.get("3207", "NL")
        has_departed = "site 5" in self._parties or "site 9" in self._parties
        if has_departed and beside.get("3227") in _DESTINATIONS:
            home = "NL" if home == "DE" else "DE"
        return (
            beside.get("3207")
            or (locode[:2] if len(locode) == 5 and locode.isalpha() else "")
            or by_city.get(beside.get("3164", "").upper(), home)
        )

    def _party(self, beside: Beside) -> tuple[int, str]:
        """Returns the serial number and the name of the party or the site that is meant."""
        site = beside.get("3227")
        role = f"site {site}" if site else beside.get("3035") or "BY"
        if role not in self._parties:
            serial = next(self._serials)
            self._parties[role] = serial, f"EXAMPLE PARTNER {serial}"
        return self._parties[role]


def _number(text: str | None) -> int:
    """Returns a line's or a level's number; 0 if there is none."""
    return int(text) if text and fits(text, "n..5") and text.isdigit() else 0


def _shortened(text: str) -> Sequence[str]:
    """Returns the starts of a name or a phrase in whole words, or an amount without decimals."""
    if text.replace(".", "", 1).isdigit():
        return [text.partition(".")[0]]
    words = [] if text.startswith("+") else text.split()
    return [" ".join(words[:n]) for n in range(len(words) - 1, 0, -1)]
