"""Works through a folder of orders from two partners: `inbox.py INBOX OUT`.

First run `typedifact generate examples/acme.guide examples/beta.guide --out my_edi`.
"""

import sys
from pathlib import Path

from my_edi import acme, beta

import typedifact

PARTNERS = {
    "2000000000015": typedifact.Partner([acme.Order]),
    "BETA": typedifact.Partner([beta.Order], severity={"not-in-guide": "warning"}),
}


def process(file: Path, out: Path) -> None:
    for n, delivery in enumerate(typedifact.receive(file, partners=PARTNERS), 1):
        for message in delivery.accepted:
            match message:
                case acme.Order():
                    print("Acme orders", [line.gtin for line in message.lines])
                case beta.Order():
                    print("Beta orders", [item.part for item in message.items])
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
    for path in sorted(inbox.iterdir()):
        process(path, folder)
