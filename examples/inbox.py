"""Works through a folder of orders from two partners: `inbox.py INBOX OUT`.

First run `typedifact generate examples/acme.guide examples/beta.guide --out my_edi`.
"""

import sqlite3
import sys
from contextlib import closing
from pathlib import Path

from my_edi import acme, beta

import typedifact

PARTNERS = {
    "2000000000015": typedifact.Partner([acme.Order]),
    "BETA": typedifact.Partner([beta.Order], severity={"not-in-guide": "warning"}),
}
TABLES = """
    CREATE TABLE IF NOT EXISTS interchanges (key TEXT PRIMARY KEY);
    CREATE TABLE IF NOT EXISTS orders (number TEXT, content TEXT);
"""


class StoredKeys:
    """Tells `receive` which interchanges the database has already."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database

    def __contains__(self, key: object) -> bool:
        query = "SELECT 1 FROM interchanges WHERE key = ?"
        return self.database.execute(query, [key]).fetchone() is not None


def store(delivery: typedifact.Delivery, database: sqlite3.Connection) -> None:
    with (
        database
    ):  # One transaction, so that a crash keeps both the key and the orders, or neither.
        if delivery.key:
            database.execute("INSERT INTO interchanges VALUES (?)", [delivery.key])
        for order in delivery.accepted:
            match order:
                case acme.Order() | beta.Order():
                    row = order.number, order.to_json()
                    database.execute("INSERT INTO orders VALUES (?, ?)", row)
                    print("Stored", order.number)


def process(file: Path, out: Path, database: sqlite3.Connection) -> None:
    deliveries = typedifact.receive(file, partners=PARTNERS, seen=StoredKeys(database))
    for n, delivery in enumerate(deliveries, 1):
        store(delivery, database)
        for m, rejection in enumerate(delivery.rejected, 1):
            name = f"{file.name}.{n}.{m}"
            (out / f"{name}.rejected").write_bytes(rejection.original)
            reasons = "".join(f"{finding}\n" for finding in rejection.findings)
            (out / f"{name}.txt").write_text(reasons, encoding="utf-8")
        if answer := delivery.acknowledge():
            (out / f"{file.name}.{n}.contrl").write_bytes(answer.serialize())


if __name__ == "__main__":
    inbox, folder = map(Path, sys.argv[1:])
    folder.mkdir(exist_ok=True)
    with closing(sqlite3.connect(folder / "orders.db")) as database:
        database.executescript(TABLES)
        for path in sorted(inbox.iterdir()):
            process(path, folder, database)
