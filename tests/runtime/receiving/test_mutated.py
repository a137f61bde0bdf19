"""What `receive` promises for any input at all."""

import os

import pytest
from fuzz_targets import engine_seeds, receive_and_explain
from helpers import BODY, interchange, message
from project.test_mutations import mutations

UNG = "UNG+ORDERS+A+B+260115:0930+{}+UN+D:96A'"
ORDERS = [message(BODY, str(n)) for n in range(4)]
GROUPS = [f"{UNG.format(n)}{ORDERS[n]}{ORDERS[n + 2]}UNE+2+{n}'" for n in range(2)]
SEVERAL = [
    interchange(*ORDERS),
    interchange(*GROUPS),
    interchange(*ORDERS[:2], syntax="UNOC:4"),
]
FIRST = int(os.environ.get("TYPEDIFACT_SEED", 0))


@pytest.mark.parametrize("seed", range(FIRST, FIRST + 4))
def test_mutated_interchanges(seed):
    seeds = [*engine_seeds(), *[text.encode() for text in SEVERAL] * 4]
    counts = [receive_and_explain(data) for data in mutations(seeds, 250, seed)]
    accepted, rejected, explained = map(sum, zip(*counts))
    assert min(accepted, rejected, explained) > 30
