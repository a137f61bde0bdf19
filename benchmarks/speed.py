"""Times reading and writing against pydifact, with the compiled engine and without."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import invoices
from measuring import DATA, Work, race, row, table
from pydifact.parser import Parser
from pydifact.serializer import Serializer

import typedifact
from typedifact._rules.placing import _repair
from typedifact.tooling import engine
from unedifact.d96a.invoic import Invoic

MODES = (True, False) if engine.is_on else (False,)
TITLES = ["Compiled" if mode else "Pure Python" for mode in MODES]
INVOICES = b"".join(invoices.chunks())


def with_faults(fault: invoices.Fault, seed: int = 1) -> bytes:
    """Returns the 200 invoices, each with a fault of one kind at a place of its own."""
    return b"".join(invoices.chunks(seed=seed, fault=fault))


def exhaust(items: Iterable[object]) -> None:
    deque(items, maxlen=0)


def streaming(data: bytes, strict: bool = True) -> None:
    exhaust(typedifact.iter_messages(data, strict=strict))


def validating(data: bytes) -> None:
    exhaust(message.validate() for message in typedifact.iter_messages(data))


def read_and_collect(data: bytes) -> object:
    """Reads, and triggers the garbage collector's pass, which is otherwise left for later."""
    return typedifact.read(data), [[] for _ in range(1000)]


def with_engine(is_compiled: bool, work: Work) -> object:
    """Runs the work with the compiled engine switched on or off."""
    before = engine.is_on
    engine.is_on = is_compiled
    try:
        return work()
    finally:
        engine.is_on = before


def against(
    theirs: Work, ours: list[Work], rounds: int
) -> tuple[float, list[list[str]]]:
    """Returns pydifact's best time, and how many times faster each work is in each mode."""
    contenders = [partial(with_engine, mode, work) for work in ours for mode in MODES]
    base, *times = race(theirs, *contenders, rounds=rounds)
    ratios = iter(f"{base / seconds:.1f}×" for seconds in times)
    return base, [[next(ratios) for _ in MODES] for _ in ours]


def their_reading(data: bytes) -> Callable[[], list[object]]:
    """Returns a function that reads the data with pydifact."""
    text = data.decode("latin-1")
    if text.startswith("UNA"):  # pydifact takes only one
        text = text[:9] + text[9:].replace(text[:9], "")
    return lambda: list(Parser().parse(text))


def writing(data: bytes, strict: bool = True) -> list[str]:
    """Returns how many times faster than pydifact the data is written, in each mode."""
    segments = their_reading(data)()
    interchanges = typedifact.read(data, strict=strict)
    _, (ratios,) = against(
        lambda: Serializer().serialize(segments),
        [lambda: [interchange.serialize(strict) for interchange in interchanges]],
        rounds=25,
    )
    return ratios


@contextmanager
def node_reader(
    files: list[bytes], segments: int | None = None, repeats: int = 1
) -> Iterator[Work | None]:
    """Gives a function that has a warm Node.js read each of the files `repeats` times.

    It gives None without the `edifact` package, or if that refuses a file.
    """
    if not (node := shutil.which("node")):
        yield None
        return
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, f"{n}.edi") for n in range(len(files))]
        for path, data in zip(paths, files):
            path.write_bytes(data)
        script = Path(__file__).with_name("node_reader.js")
        with subprocess.Popen(
            [node, script, str(repeats), *paths],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            bufsize=0,
        ) as child:

            def once() -> None:
                assert child.stdin and child.stdout
                child.stdin.write(b"\n")
                if segments not in (int(child.stdout.readline()), None):
                    sys.exit("The Node.js reader found another number of segments")

            yield once if child.stdout and child.stdout.readline() else None


def speed() -> None:
    """Prints the main table: ways to read and write 200 invoices."""
    data = INVOICES
    count = sum(1 for _ in typedifact.iter_segments(data))
    bad_value = with_faults(invoices.with_faulty_value)
    stray = with_faults(invoices.with_misplaced_segment)
    works: dict[str, Work] = {
        "`iter_messages`": lambda: streaming(data),
        "`iter_segments`": lambda: exhaust(typedifact.iter_segments(data)),
        "`read`": lambda: typedifact.read(data),
        "`read` and a collection": lambda: read_and_collect(data),
        "Reading and then `validate()`": lambda: validating(data),
        "Lenient, a faulty value in every message": lambda: streaming(bad_value, False),
        "Lenient, a stray segment in every message": lambda: streaming(stray, False),
    }
    table("200 invoices, times pydifact", *TITLES)
    with node_reader([data], count) as node:
        base, ratios = against(
            their_reading(data), [*works.values(), *([node] if node else [])], rounds=11
        )
    for name, cells in zip(works, ratios):
        row(name, *cells)
    row("`serialize`", *writing(data))
    row("`serialize`, a faulty value in every message", *writing(bad_value, False))
    print(f"\npydifact reads {count / base / 1000:.0f},000 segments a second.")
    if node:
        best = max(ratios[-1], key=lambda ratio: float(ratio[:-1]))
        print(f"The Node.js reader, warm and untyped, is {best} as fast.")
    else:
        print("For the Node.js reader: npm install --prefix build edifact@1.2.12")


def faults() -> None:
    """Compares a faulty invoice with a valid one, each parsed on its own."""
    kinds: dict[str, invoices.Fault | None] = {
        "None": None,
        "A faulty value": invoices.with_faulty_value,
        "A lost terminator": invoices.with_lost_terminator,
        "A misplaced segment": invoices.with_misplaced_segment,
    }

    def parse_each(texts: list[bytes]) -> None:
        for text in texts:
            _repair.cache_clear()
            Invoic.parse(text, strict=False)

    works = [
        partial(parse_each, list(invoices.chunks(40, fault=fault))[1:-1])
        for fault in kinds.values()
    ]
    columns = []
    for mode in MODES:
        contenders = [partial(with_engine, mode, work) for work in works]
        valid, *times = race(*contenders, clock=time.process_time)
        columns.append([f"{seconds / valid:.1f}" for seconds in times])
    table("A fault seen for the first time, over a valid message", *TITLES)
    for name, *cells in zip(list(kinds)[1:], *columns):
        row(name, *cells)


def small_interchanges(count: int) -> bytes:
    return b"".join(b"".join(invoices.chunks(1, 1, seed)) for seed in range(count))


def other_inputs() -> None:
    """Prints the same ratios for other separators, small interchanges and real files."""
    inputs = {
        "CRLF line ends": INVOICES.replace(b"'", b"'\r\n").replace(b"?'\r\n", b"?'"),
        "A custom UNA": INVOICES.translate(bytes.maketrans(b":+.?'", b"^|,!~")),
        "1,000 interchanges of 20 segments": small_interchanges(1000),
    }
    for name in ("D04B_MSCONS_006.edi", "D04B_MSCONS_007.edi") if DATA else ():
        inputs[name] = Path(DATA or "", "interchanges", name).read_bytes()
    heading = "`iter_messages`", "and `validate()`", "`serialize`"
    table(" / ".join(TITLES), *heading)
    for name, data in inputs.items():
        works: list[Work] = [partial(streaming, data), partial(validating, data)]
        _, ratios = against(their_reading(data), works, rounds=7)
        row(name, *(" / ".join(cells) for cells in (*ratios, writing(data))))


def commands() -> None:
    """Times `validate` and `show` on a file of many small interchanges."""
    table("20,000 interchanges of 20 segments", *TITLES)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "small.edi")
        path.write_bytes(small_interchanges(20_000))

        def run(command: str, is_compiled: bool) -> None:
            subprocess.run(
                [sys.executable, "-m", "typedifact_cli", command, path],
                check=True,
                stdout=subprocess.DEVNULL,
                env=os.environ | {"TYPEDIFACT_PURE": "" if is_compiled else "1"},
            )

        for command in ("validate", "show"):
            times = race(*(partial(run, command, mode) for mode in MODES), rounds=1)
            row(f"`{command}`", *(f"{seconds:.1f} s" for seconds in times))
