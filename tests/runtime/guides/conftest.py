from datetime import date
from decimal import Decimal
from pathlib import Path

import pytest

import typedifact

HERE = Path(__file__).parent


@pytest.fixture(scope="session")
def lab(from_guide):
    return from_guide(HERE / "lab.guide", HERE / "lab.table")


@pytest.fixture(scope="session")
def from_lab(from_guide, tmp_path_factory):
    """Generates the text of a guide on the small table."""

    def run(text):
        path = tmp_path_factory.mktemp("guide") / "own.guide"
        path.write_text(text)
        return from_guide(path, HERE / "lab.table")

    return run


@pytest.fixture
def order(acme):
    """What examples/acme_order.edi says."""
    return acme.Order(
        number="PO-42",
        issued=date(2026, 1, 15),
        notes=["RING TWICE"],
        buyer="2000000000015",
        buyer_vat="XX123456789",
        supplier="2000000000022",
        delivery=acme.Address(
            name="HARBOUR STORE", street=["QUAY 7", "GATE B"], city="PORTVILLE"
        ),
        lines=[
            acme.Line(
                number=1,
                gtin="2000000000039",
                article="B-77",
                quantity=Decimal(400),
                unit="PCE",
                price=Decimal("0.35"),
            ),
            acme.Line(
                number=2, gtin="2000000000046", quantity=Decimal("2.5"), unit="KGM"
            ),
        ],
    )


@pytest.fixture(scope="session")
def changed():
    """A message with one segment to a line, after a change, and with a true count."""

    def run(text, old="", new=""):
        assert old in text
        *lines, _ = text.replace(old, new, 1).replace("\n", "").split("'")[:-1]
        return "".join(f"{line}'\n" for line in (*lines, f"UNT+{len(lines) + 1}+1"))

    return run


@pytest.fixture(scope="session")
def faults():
    """The code, line, element and component of all that strict reading refuses."""

    def run(cls, text):
        with pytest.raises(typedifact.ValidationError) as caught:
            cls.parse(text)
        return [(f.code, f.line, f.element, f.component) for f in caught.value.findings]

    return run


@pytest.fixture(scope="session")
def refusals():
    """The same for writing, with segment numbers. Every way to write must agree."""

    def run(item):
        found = [f for f in item.validate() if f.severity == "error"]
        for write in (item.serialize, item.to_message):
            with pytest.raises(typedifact.ValidationError) as caught:
                write()
            assert list(caught.value.findings) == found
        return [(f.code, f.segment_number, f.element, f.component) for f in found]

    return run
