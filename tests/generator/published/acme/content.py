"""What Acme's guide to its orders says, whatever the layout.

A status is R (required), O (optional), D (dependent) or N (not used).
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .directory import Element, elements_of, name_of


@dataclass(frozen=True)
class Use:
    """What Acme says of an element."""

    status: str = "R"
    codes: dict = field(default_factory=dict)
    format: str = ""
    remark: str = ""
    is_sample: bool = False
    """Whether the codes are given only by way of example."""
    misprint: str = ""
    """What is printed in place of the id."""


class Row(NamedTuple):
    element: int
    component: int
    """0 for a composite or a simple element."""
    un: Element
    use: Use

    @property
    def id(self):
        return self.use.misprint or self.un.id

    @property
    def format(self):
        return self.use.format or self.un.format

    @property
    def status(self):
        """Acme's status, with M for a required element that the UN makes mandatory."""
        return (
            "M" if (self.use.status, self.un.status) == ("R", "M") else self.use.status
        )


class Group(NamedTuple):
    number: int
    position: str
    un_max: int
    tags: str
    status: str
    max: int
    label: str


@dataclass(frozen=True)
class Table:
    tag: str
    label: str
    position: str
    un: tuple
    """The UN's status and maximum."""
    own: tuple
    example: str
    uses: dict
    """By position, such as `2` or `2.1`. A composite is required if it has no entry."""
    groups: tuple = ()
    opens: bool = False
    """Whether it is the first segment of its innermost group."""
    note: str = ""

    @property
    def name(self):
        return name_of(self.tag)

    @property
    def status(self):
        return "M" if (self.own[0], self.un[0]) == ("R", "M") else self.own[0]

    @property
    def group(self):
        return self.groups[-1] if self.groups else None

    @property
    def level(self):
        if self.groups:
            return len(self.groups) + (not self.opens)
        return int(self.un != ("M", 1))

    def rows(self, unused=True):
        rows = []
        for n, element in enumerate(elements_of(self.tag), 1):
            is_used = any(at.startswith(f"{n}.") for at in self.uses)
            use = self.uses.get(str(n), Use("R" if is_used else "N"))
            rows.append(Row(n, 0, element, use))
            for m, part in enumerate(
                [] if element.format else elements_of(element.id), 1
            ):
                rows.append(Row(n, m, part, self.uses.get(f"{n}.{m}", Use("N"))))
        return [row for row in rows if unused or row.status != "N"]


def code(value, name):
    return Use(codes={value: name})


def changed(tables, label, uses=(), **changes):
    """The tables, with changes to the one that has this label."""
    assert label in [table.label for table in tables]
    return [
        replace(t, **changes | {"uses": t.uses | dict(uses)}) if t.label == label else t
        for t in tables
    ]


TITLE = "Purchase orders"
SUBTITLE = "Message implementation guide for suppliers"
MESSAGE = "UN/EDIFACT ORDERS, directory D.96A"
INTRODUCTION = (
    "Acme sends each purchase order as one ORDERS message. This guide lists the segments"
    " that such a message can hold, and the values that your system must be ready for."
    " Acme is an invented company, and so are all the parties in the examples."
)

COUNTRIES = dict(
    pair.split(" ", 1)
    for pair in [
        "AT Austria",
        "BE Belgium",
        "BG Bulgaria",
        "CH Switzerland",
        "CY Cyprus",
        "CZ Czechia",
        "DE Germany",
        "DK Denmark",
        "EE Estonia",
        "ES Spain",
        "FI Finland",
        "FR France",
        "GB United Kingdom",
        "GR Greece",
        "HR Croatia",
        "HU Hungary",
        "IE Ireland",
        "IS Iceland",
        "IT Italy",
        "LT Lithuania",
        "LU Luxembourg",
        "LV Latvia",
        "MT Malta",
        "NL Netherlands",
        "NO Norway",
        "PL Poland",
        "PT Portugal",
        "RO Romania",
        "SE Sweden",
        "SI Slovenia",
        "SK Slovakia",
    ]
)

_PARTY = "NAD-LOC-FII-SG3-SG4-SG5"
_CONTRACT = Group(1, "0080", 10, "RFF-DTM", "O", 1, "Contract")
_BUYER = Group(2, "0110", 99, _PARTY, "R", 1, "Buyer")
_CONTACT = Group(5, "0210", 5, "CTA-COM", "O", 1, "Purchasing contact")
_SUPPLIER = Group(2, "0110", 99, _PARTY, "R", 1, "Supplier")
_DELIVERY = Group(2, "0110", 99, _PARTY, "D", 1, "Delivery address")
_CURRENCY = Group(7, "0280", 5, "CUX-PCD-DTM", "O", 1, "Currency")
_LINE = Group(25, "0930", 200000, "LIN-IMD-QTY-SG28", "R", 500, "Order line")
_PRICE = Group(28, "1180", 25, "PRI-CUX-APR-RNG-DTM", "O", 1, "Net price")
_ONCE = ("M", 1), ("R", 1)
_LOCATION = {
    "2.1": Use(format="n13", remark="The location number, of 13 digits."),
    "2.3": code("9", "EAN"),
}

# fmt: off
TABLES = [
    Table("UNH", "Message header", "0010", *_ONCE, "UNH+1+ORDERS:D:96A:UN:ACME01'", {
        "1": Use(remark="Counts the messages of an interchange."),
        "2.1": code("ORDERS", "Purchase order message"),
        "2.2": code("D", "Draft version"),
        "2.3": code("96A", "Release 1996 - A"),
        "2.4": code("UN", "UN/ECE"),
        "2.5": code("ACME01", "First edition of this guide"),
    }),
    Table("BGM", "Order number", "0020", *_ONCE, "BGM+220+PO-4711+9'", {
        "1.1": Use(codes={"220": "Order", "224": "Rush order"}),
        "2": Use(format="an..17", remark="Quote this number on your invoice."),
        "3": Use("O", {"9": "Original"}),
    }, note="A rush order must be confirmed on the day that it arrives."),
    Table("DTM", "Order date", "0030", ("M", 35), ("R", 1), "DTM+137:20260115:102'", {
        "1.1": code("137", "Document/message date/time"),
        "1.2": Use(remark="The day on which the order was released."),
        "1.3": code("102", "CCYYMMDD"),
    }),
    Table("DTM", "Delivery date", "0030", ("M", 35), ("O", 1), "DTM+2:202602010800:203'", {
        "1.1": code("2", "Delivery date/time, requested"),
        "1.2": Use(),
        "1.3": Use(codes={"102": "CCYYMMDD", "203": "CCYYMMDDHHMM"}),
    }, note="Times are those of the place of delivery."),
    Table("FTX", "Instructions", "0070", ("C", 99), ("O", 5), "FTX+AAI++Z01+Ring twice at the gate'", {
        "1": code("AAI", "General information"),
        "3": Use("O"),
        "3.1": Use(codes={"Z01": "Tail lift needed", "Z02": "Call before delivery"}),
        "4.1": Use(),
        "4.2": Use("O"),
    }, note="Print these texts on the papers that the driver carries."),
    Table("RFF", "Contract", "0090", *_ONCE, "RFF+CT:K-2026-17'", {
        "1.1": code("CT", "Contract number"),
        "1.2": Use(),
    }, (_CONTRACT,), True),
    Table("NAD", "Buyer", "0120", *_ONCE, "NAD+BY+2000000000015::9'", {
        "1": code("BY", "Buyer"), **_LOCATION,
    }, (_BUYER,), True),
    Table("CTA", "Purchasing contact", "0220", *_ONCE, "CTA+PD+:Kim Lee'", {
        "1": code("PD", "Purchasing contact"),
        "2.2": Use(remark="Whom to ask about this order."),
    }, (_BUYER, _CONTACT), True),
    Table("COM", "Contact details", "0230", ("C", 5), ("O", 2), "COM+kim@acme.example:EM'", {
        "1.1": Use(format="an..70"),
        "1.2": Use(codes={"EM": "Electronic mail", "TE": "Telephone"}),
    }, (_BUYER, _CONTACT)),
    Table("NAD", "Supplier", "0120", *_ONCE, "NAD+SU+2000000000022::9'", {
        "1": code("SU", "Supplier"), **_LOCATION,
    }, (_SUPPLIER,), True),
    Table("NAD", "Delivery address", "0120", *_ONCE, "NAD+DP+++Acme Depot+Quay 7+Bremen++28195+DE'", {
        "1": code("DP", "Delivery party"),
        "4.1": Use(remark="The name on the gate, which may differ from that of the company."),
        "5.1": Use(),
        "5.2": Use("O", remark="A hall or a ramp."),
        "6": Use(),
        "8": Use("O"),
        "9": Use(codes=COUNTRIES),
    }, (_DELIVERY,), True, "Sent only if the goods do not go to the buyer's own address."),
    Table("CUX", "Currency", "0290", *_ONCE, "CUX+2:EUR:9'", {
        "1.1": code("2", "Reference currency"),
        "1.2": Use(codes={"EUR": "Euro", "USD": "US dollar"}, remark="Any ISO currency, for example:", is_sample=True),
        "1.3": code("9", "Order currency"),
    }, (_CURRENCY,), True),
    Table("LIN", "Order line", "0940", *_ONCE, "LIN+1++2000000000039:EN'", {
        "1": Use(remark="Starts at 1 in each order."),
        "3.1": Use(format="n..14"),
        "3.2": code("EN", "International Article Numbering Association (EAN)"),
    }, (_LINE,), True),
    Table("IMD", "Description", "0960", ("C", 99), ("O", 1), "IMD+F++:::Blue widget'", {
        "1": code("F", "Free-form"),
        "3.4": Use(),
    }, (_LINE,)),
    Table("QTY", "Ordered quantity", "0980", ("C", 10), ("R", 1), "QTY+21:12:KGM'", {
        "1.1": code("21", "Ordered quantity"),
        "1.2": Use(),
        "1.3": Use("D", {"KGM": "Kilogram", "MTR": "Metre"}, remark="Needed if the goods are sold by weight or length."),
    }, (_LINE,)),
    Table("PRI", "Net price", "1190", *_ONCE, "PRI+AAA:1.50'", {
        "1.1": code("AAA", "Calculation net"),
        "1.2": Use(remark="For one unit, without tax."),
    }, (_LINE, _PRICE), True),
    Table("UNS", "Section control", "2090", *_ONCE, "UNS+S'", {
        "1": code("S", "Detail/summary section separation"),
    }),
    Table("CNT", "Number of lines", "2110", ("C", 10), ("O", 1), "CNT+2:1'", {
        "1.1": code("2", "Number of line items in message"),
        "1.2": Use(),
    }),
    Table("UNT", "Message trailer", "2160", *_ONCE, "UNT+19+1'", {
        "1": Use(),
        "2": Use(remark="The same as in the header."),
    }),
]
# fmt: on

_FEW = "Message header,Order number,Order date,Buyer,Section control,Message trailer"
SHORT = [table for table in TABLES if table.label in _FEW.split(",")]
"""A guide that is quick to import."""
