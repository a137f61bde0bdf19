"""Prints orders of D96A, D01B and D21A with one function: `three_releases.py FILE...`.

First run `typedifact fetch D21A`, and then
`typedifact generate D96A D01B D21A --messages ORDERS --names-from D96A --out my_edi`.
"""

import sys
from decimal import Decimal
from pathlib import Path

from my_edi.d01b.orders import Orders as OrdersD01B
from my_edi.d21a.orders import Orders as OrdersD21A
from my_edi.d96a.orders import Orders as OrdersD96A

import typedifact

Order = OrdersD96A | OrdersD01B | OrdersD21A


def summary(order: Order) -> tuple[str | None, list[str], list[Decimal]]:
    """Returns the order's number, its buyers and its quantities."""
    buyers = [
        party.party_id_identification
        for group in order.sg2_nad
        if group.nad.party_qualifier == "BY"
        if (party := group.nad.party_identification_details)
    ]
    quantities = [
        qty.quantity_details.quantity for line in order.sg25_lin for qty in line.qty
    ]
    return order.bgm.document_message_number, buyers, quantities


if __name__ == "__main__":
    for name in sys.argv[1:]:
        for message in typedifact.iter_messages(Path(name), packages=["my_edi"]):
            if isinstance(message, Order):
                print(message.identifier, *summary(message))
