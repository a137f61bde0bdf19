"""Answers an order with an invoice for all of it: `invoice_from_order.py [FILE]`."""

import sys
from datetime import date
from decimal import Decimal
from pathlib import Path

from typedifact import Interchange, Party
from unedifact.d96a import invoic, orders
from unedifact.d96a.codes import (
    DocumentMessageNameCoded,
    MonetaryAmountTypeQualifier,
    QuantityQualifier,
    ReferenceQualifier,
)
from unedifact.d96a.composites import C002, C186, C506, C516
from unedifact.d96a.segments import BGM, DTM, MOA, QTY, RFF, UNS


def amount_of(line: orders.Sg25Lin) -> Decimal:
    prices = [group.pri.price_information for group in line.sg28_pri]
    if not line.qty or not prices or prices[0] is None or prices[0].price is None:
        sys.exit(f"line {line.lin.line_item_number} has no quantity or no price")
    return line.qty[0].quantity_details.quantity * prices[0].price


def invoice_line(line: orders.Sg25Lin) -> invoic.Sg25Lin:
    amount = C516(MonetaryAmountTypeQualifier.LINE_ITEM_AMOUNT, amount_of(line))
    ordered = line.qty[0].quantity_details
    invoiced = C186(
        QuantityQualifier.INVOICED_QUANTITY,
        ordered.quantity,
        ordered.measure_unit_qualifier,
    )
    # Segments belong to the release, so they move between its messages as they are.
    return invoic.Sg25Lin(
        lin=line.lin,
        imd=line.imd,
        qty=[QTY(invoiced)],
        sg26_moa=[invoic.Sg26Moa(moa=MOA(amount))],
        sg28_pri=[invoic.Sg28Pri(pri=group.pri) for group in line.sg28_pri],
    )


def main(path: Path) -> None:
    order = orders.Orders.parse(path)
    total = sum(map(amount_of, order.sg25_lin), Decimal(0))
    reference = C506(
        ReferenceQualifier.ORDER_NUMBER_PURCHASE, order.bgm.document_message_number
    )
    invoice = invoic.Invoic(
        bgm=BGM(C002(DocumentMessageNameCoded.COMMERCIAL_INVOICE), "INV-0001"),
        dtm=[DTM.of("137", date.today())],
        sg1_rff=[invoic.Sg1Rff(rff=RFF(reference))],
        sg2_nad=[invoic.Sg2Nad(nad=party.nad) for party in order.sg2_nad],
        sg25_lin=[invoice_line(line) for line in order.sg25_lin],
        uns=UNS("S"),
        sg48_moa=[
            invoic.Sg48Moa(
                moa=MOA(C516(MonetaryAmountTypeQualifier.INVOICE_AMOUNT, total))
            )
        ],
    )
    seller = Party("2000000000022", "14")
    buyer = Party("2000000000015", "14")
    interchange = Interchange(seller, buyer, [invoice], line_end="\n")
    sys.stdout.buffer.write(interchange.serialize())


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("order.edi"))
