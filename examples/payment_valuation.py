"""Builds a payment valuation (CONPVA), writes it in an interchange, and reads it back."""

from datetime import date
from decimal import Decimal

from typedifact import Interchange
from unedifact.d01b.codes import PartyFunctionCodeQualifier
from unedifact.d01b.composites import C045, C082, C106, C516
from unedifact.d01b.conpva import Conpva, Sg2Nad, Sg8Bii, Sg10Ard
from unedifact.d01b.segments import ARD, BGM, BII, DTM, MOA, NAD, UNS

WORK_DONE = {"FOUNDATIONS": Decimal("18250.00"), "ROOF": Decimal("7400.50")}


def section(name: str, amount: Decimal) -> Sg8Bii:
    due = MOA(C516("9", amount, "EUR"))
    return Sg8Bii(bii=BII("1", C045(name)), sg10_ard=[Sg10Ard(ard=ARD(), moa=[due])])


def main() -> None:
    valuation = Conpva(
        bgm=BGM(document_message_identification=C106("VAL-07")),
        dtm=[DTM.of("137", date(2026, 1, 31))],
        sg2_nad=[Sg2Nad(nad=NAD(PartyFunctionCodeQualifier.BUYER, C082("CLIENT")))],
        sg8_bii=[section(name, amount) for name, amount in WORK_DONE.items()],
        uns=UNS("D"),
        uns_2=UNS("S"),
    )
    data = Interchange("CONTRACTOR", "CLIENT", [valuation], line_end="\n").serialize()
    print(data.decode("latin-1"))

    for part in Conpva.parse(data).sg8_bii:
        amount = part.sg10_ard[0].moa[0].monetary_amount
        print(
            part.bii.bill_level_identification.level_one_identifier,
            amount.monetary_amount,
        )


if __name__ == "__main__":
    main()
