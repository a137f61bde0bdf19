"""Answers an order with a response, a despatch advice and an invoice, in its release.

typedifact generate examples/retail.guide --out my_edi
python -m examples.answer_order examples/retail_order.edi
"""

import sys
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

from my_edi import retail
from stdnum.ean import calc_check_digit

from typedifact import Interchange

VAT, DISCOUNT = Decimal(19), Decimal(2)


def cents(amount: Decimal) -> Decimal:
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


order = retail.Order.parse(Path(sys.argv[1]))
packs, charges = [], []
for level, line in enumerate(order.lines, 2):  # A carton for each line
    n, gtin, count, price = line.number, line.gtin, line.quantity, line.price
    serial, amount = f"0200000002{level:07}", cents(count * price)
    sscc = serial + calc_check_digit(serial)  # A real serial is never used again
    item = retail.Item(number=n, gtin=gtin, quantity=count)
    packs.append(retail.Pack(level=level, sscc=sscc, items=[item]))
    charges.append(
        retail.Charge(number=n, gtin=gtin, quantity=count, price=price, amount=amount)
    )
goods = sum((charge.amount for charge in charges), Decimal(0))
discount = cents(goods * DISCOUNT / 100)
tax = cents((goods - discount) * VAT / 100)

response = retail.Response(
    number=f"RE-{order.number}",
    issued=order.issued,
    order=order.number,
    buyer=order.buyer,
    supplier=order.supplier,
    lines=order.lines,
)
despatch = retail.Despatch(
    number=f"DE-{order.number}",
    issued=order.delivery,
    order=order.number,
    buyer=order.buyer,
    supplier=order.supplier,
    packs=packs,
)
invoice = retail.Invoice(
    number=f"IN-{order.number}",
    issued=order.delivery,
    order=order.number,
    buyer=order.buyer,
    supplier=order.supplier,
    supplier_vat="XX123456789",
    allowances=[retail.Allowance(percent=DISCOUNT, amount=discount)],
    lines=charges,
    taxes=[retail.Tax(rate=VAT, base=goods - discount, amount=tax)],
    total=goods - discount + tax,
)
answers = [each.to_message(order.release) for each in (response, despatch, invoice)]
reply = Interchange(order.supplier, order.buyer, answers, line_end="\n")
sys.stdout.buffer.write(reply.serialize())
