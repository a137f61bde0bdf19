"""Times files of the usual size against pydifact, with one call or one process for each."""

import random
import statistics
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import invoices
from measuring import DATA, python, race, row, table
from pydifact.exceptions import EDISyntaxError
from pydifact.parser import Parser
from pydifact.serializer import Serializer
from speed import TITLES, against, exhaust, node_reader

import typedifact

ORDER = Path(__file__).parents[1] / "examples/order.edi"
SMALL = 200  # segments
ROUNDS = 100
NODE_REPEATS = 20
"""Node.js reads the files so often in a round, or the pipe to it would count too much."""


def own_files() -> list[bytes]:
    """Returns 22 valid interchanges of one invoice each, with one to eight line items."""
    rng = random.Random(1)
    return [b"".join(invoices.chunks(1, rng.randint(1, 8), n)) for n in range(22)]


def public_files(folder: Path) -> Iterator[bytes]:
    """Yields each small file that pydifact reads, and whose messages all have a class.

    Most of them have a fault, so they are read and written leniently.
    """
    for path in sorted(folder.glob("*.edi")):
        data = path.read_bytes()
        try:
            size = len(their_segments(data))
            interchanges = typedifact.read(data, strict=False)
        except (EDISyntaxError, IndexError, typedifact.EdifactError):
            continue
        kinds = [
            isinstance(m, typedifact.Message) for i in interchanges for m in i.messages
        ]
        if size < SMALL and kinds and all(kinds):
            yield data


def their_segments(data: bytes) -> list[object]:
    return list(Parser().parse(data.decode("latin-1")))


def compare(title: str, files: list[bytes], strict: bool) -> None:
    """Prints how many times as fast as pydifact the files are read and written."""
    segments = [their_segments(data) for data in files]
    interchanges = [i for data in files for i in typedifact.read(data, strict=strict)]
    median = statistics.median(map(len, segments))
    table(f"{len(files)} {title}, median {median:.0f} segments", *TITLES)

    def their_reading() -> None:
        exhaust(map(their_segments, files))

    def reading() -> None:
        exhaust(typedifact.read(data, strict=strict) for data in files)

    base, (ratios,) = against(their_reading, [reading], ROUNDS)
    row("`read`", *ratios)
    _, (ratios,) = against(
        lambda: exhaust(Serializer().serialize(each) for each in segments),
        [lambda: exhaust(i.serialize(strict) for i in interchanges)],
        ROUNDS,
    )
    row("`serialize`", *ratios)
    print(f"\npydifact reads one in {base / len(files) * 1e6:.0f} µs.")
    compare_node(files)


def compare_node(files: list[bytes]) -> None:
    """Prints the same ratio for the Node.js reader, on the files that it can read."""
    taken = []
    for data in files:
        with node_reader([data]) as node:
            taken += [data] if node else []
    with node_reader(taken, repeats=NODE_REPEATS) as node:
        if not (node and taken):
            print("For the Node.js reader: npm install --prefix build edifact@1.2.12")
            return
        times = race(lambda: exhaust(map(their_segments, taken)), node, rounds=ROUNDS)
    ratio = NODE_REPEATS * times[0] / times[1]
    print(
        f"The Node.js reader takes {len(taken)} of them, and is {ratio:.0f}× as fast."
    )


def one_order() -> None:
    """Compares `validate` with a process that reads the order, as a median of pairs."""
    program = "import sys; from pydifact.segmentcollection import Interchange as I; I.from_file(sys.argv[1])"
    theirs = partial(python, "-c", program, ORDER)
    ours = partial(python, "-m", "typedifact_cli", "validate", ORDER)
    floor = partial(
        python, "-c", "import typer, dataclasses_json; from pydantic import TypeAdapter"
    )
    rounds = [race(theirs, ours, floor, rounds=1) for _ in range(21)]
    table("One order, in a new process", "Multiple of pydifact's wall time")
    for n, name in (1, "`typedifact validate`"), (
        2,
        "Importing typer, pydantic and dataclasses-json",
    ):
        row(name, f"{statistics.median(times[n] / times[0] for times in rounds):.1f}")


def small_files() -> None:
    if DATA:
        compare("public files", [*public_files(DATA / "interchanges")], strict=False)
    compare("valid invoices", own_files(), strict=True)
    one_order()
