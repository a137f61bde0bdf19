"""Prints the line items of every order in a file as CSV: `order_to_csv.py [FILE]`."""

import csv
import sys
from pathlib import Path

import typedifact
from unedifact.d96a.codes import PartyQualifier, QuantityQualifier
from unedifact.d96a.orders import Orders


def main(path: Path) -> None:
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["order", "date", "buyer", "item", "quantity"])
    for order in typedifact.iter_messages(path, Orders):
        issued = typedifact.find(order.dtm, "137")
        buyer = typedifact.find(order.sg2_nad, PartyQualifier.BUYER)
        party = buyer.nad.party_identification_details if buyer else None
        for line in order.sg25_lin:
            item = line.lin.item_number_identification
            ordered = typedifact.find(line.qty, QuantityQualifier.ORDERED_QUANTITY)
            table.writerow(
                [
                    order.bgm.document_message_number,
                    issued.as_date() if issued else None,
                    party.party_id_identification if party else None,
                    item.item_number if item else None,
                    ordered.quantity_details.quantity if ordered else None,
                ]
            )


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).with_name("order.edi"))
