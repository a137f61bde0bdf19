"""A small order, built and as written, for the tests of writing."""

from datetime import datetime
from decimal import Decimal

from helpers import message

from typedifact import (
    Interchange,
    Party,
)
from unedifact.d96a.codes import QuantityQualifier
from unedifact.d96a.composites import C186, C507
from unedifact.d96a.orders import Orders, Sg25Lin
from unedifact.d96a.segments import BGM, DTM, LIN, QTY, UNS

WHEN = datetime(2026, 1, 15, 9, 30)


def order(quantity=Decimal(5)):
    line = Sg25Lin(
        lin=LIN(Decimal(1)),
        qty=[QTY(C186(QuantityQualifier.ORDERED_QUANTITY, quantity))],
    )
    return Orders(
        bgm=BGM(document_message_number="A+B"),
        dtm=[DTM(C507("137"))],
        sg25_lin=[line],
        uns=UNS("S"),
    )


def build(*messages, **options):
    return Interchange(
        Party("S", "14"),
        "R",
        messages or [order()],
        reference="IC1",
        prepared=WHEN,
        **options,
    )


def written(reference="1"):
    return message("BGM++A?+B'DTM+137'LIN+1'QTY+21:5'UNS+S'", reference)
