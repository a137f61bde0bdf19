"""Measures typedifact against pydifact and dataclasses-json, as ratios from one run.

Contenders take turns, and each counts with its best round, so that a busy machine
slows them alike. Name sections to run only those.
"""

import json
import os
import platform
import random
import shutil
import statistics
import sys
import tempfile
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable
from functools import partial
from importlib import import_module
from pathlib import Path

import invoices
from converting import xml_memory, xml_speed
from dataclasses_json import DataClassJsonMixin
from importing import importing
from measuring import DATA, Work, python, race, row, table
from small_files import small_files
from speed import commands, faults, other_inputs, speed

import typedifact
from typedifact.tooling import engine
from unedifact.d96a.invoic import Invoic

SMALL = "".join(f"{segment}'" for segment in invoices.invoice(1, 2, random.Random(1)))


def json_speed() -> None:
    messages = list(typedifact.iter_messages(b"".join(invoices.chunks(10)), Invoic))
    texts = [message.to_json() for message in messages]
    their_from_dict = vars(DataClassJsonMixin)["from_dict"].__func__
    times = race(
        lambda: [
            json.dumps(DataClassJsonMixin.to_dict(m), default=str) for m in messages
        ],
        lambda: [m.to_json() for m in messages],
        lambda: [their_from_dict(Invoic, json.loads(text)) for text in texts],
        lambda: [Invoic.from_json(text) for text in texts],
    )
    table("JSON", "Against dataclasses-json's own path")
    row("`to_json`", f"{times[0] / times[1]:.0f}×")
    row("`from_json`", f"{times[2] / times[3]:.0f}×")


def start_up(package: str = "unedifact", folder: Path | None = None) -> str:
    """Compares the time of a new process that parses one message with pydifact's.

    A process is too short for its best round to be steady, so this is a median of pairs.
    """
    programs = [
        f"from pydifact.segmentcollection import RawSegmentCollection as C; C.from_str({SMALL!r})",
        f"from {package}.d96a.invoic import Invoic; Invoic.parse({SMALL!r})",
        "import dataclasses_json",
    ]
    works = [partial(python, "-c", program, folder=folder) for program in programs]
    rounds = [race(*works, rounds=1) for _ in range(21)]
    ours, floor = (
        statistics.median(times[n] / times[0] for times in rounds) for n in (1, 2)
    )
    return f"{ours:.1f} times as long as pydifact; importing dataclasses-json alone takes {floor:.1f} times as long"


def new_process() -> None:
    table("New process", "Wall time")
    row("Import `Invoic`, parse a small message", start_up())


def memory_row(
    name: str, path: Path, chunks: Iterable[bytes], loop: str, setup: str = ""
) -> None:
    """Writes `chunks` to a file, and prints the peak memory and time of a loop over it."""
    with path.open("wb") as file:
        file.writelines(chunks)
    program = (
        "import sys, time, typedifact, pathlib; from unedifact.d96a import invoic, orders, pricat\n"
        f"{setup}\n"
        "path, start = pathlib.Path(sys.argv[1]), time.perf_counter()\n"
        f"for _ in typedifact.{loop}: pass\n"
        "status = pathlib.Path('/proc/self/status').read_text()\n"
        "print(time.perf_counter() - start, status.split('VmHWM:')[1].split()[0])"
    )
    output = python("-c", program, path, folder=path.parent)
    seconds, kilobytes = map(float, output.split())
    size = path.stat().st_size / 1e6
    row(
        f"{name}, {size:.0f} MB",
        f"{kilobytes / 1000:.0f} MB",
        f"{seconds:.1f} s",
        f"{seconds / size:.2f}",
    )


def one_message(
    kind: str, head: str, line: str, lines: int, tail: str
) -> Iterable[bytes]:
    """Yields one large message, in which `line` is repeated with a running number."""
    head = f"UNH+1+{kind}:D:96A:UN'BGM+9+1+9'DTM+137:20260115:102'{head}"
    yield head.encode()
    yield from (line.format(number).encode() for number in range(1, lines + 1))
    count = (head + tail).count("'") + lines * line.count("'") + 1
    yield f"{tail}UNT+{count}+1'".encode()


def memory() -> None:
    """Measures the peak memory of streaming large files."""
    table("Streaming", "Peak memory", "Time", "Seconds for each MB")
    item = "LIN+{0}++2000000{0:06}:EN'PIA+1+ARTICLE-{0}:SA'IMD+F++:::STEEL BOLT, ZINC PLATED, NO {0}'"
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.edi")
        for count in (3040, 30400):
            memory_row(
                "`iter_messages`",
                path,
                invoices.chunks(count),
                "iter_messages(path, invoic.Invoic)",
            )
        order = one_message(
            "ORDERS", "", "LIN+{0}++A{0}:SA'QTY+21:5'", 200_000, "UNS+S'"
        )
        memory_row(
            "`stream_groups`, an order of 200,000 lines",
            path,
            order,
            "stream_groups(path, orders.Orders, orders.Sg25Lin)",
        )
        catalogue = one_message("PRICAT", "PGI+2'", item + "PRI+AAA:1.25'", 275_000, "")
        memory_row(
            "`stream_groups`, one PRICAT",
            path,
            catalogue,
            "stream_groups(path, pricat.Pricat, pricat.Sg33Lin)",
        )


def generate_guide(folder: str) -> None:
    source = Path(__file__).with_name("billing.guide")
    python("-m", "typedifact_cli", "generate", source, "--out", Path(folder, "guided"))


def guide_speed() -> None:
    with tempfile.TemporaryDirectory() as folder:
        generate_guide(folder)
        sys.path.append(folder)
        invoice = import_module("guided.billing").Invoice
        compare_guide(invoice)
        compare_guide_with_itself(invoice)


def compare_guide(invoice: type[typedifact.GuideMessage]) -> None:
    """Times reading and writing through a guide against the same with the UN's classes."""
    data = b"".join(invoices.chunks())
    plain = list(typedifact.iter_messages(data, Invoic))
    named = list(typedifact.iter_messages(data, invoice))
    if [m.serialize().split("'")[1:-2] for m in plain] != [
        m.serialize().split("'")[1:-2] for m in named
    ]:
        sys.exit("The guide does not write the invoices that it read")
    pairs: dict[str, tuple[Work, Work]] = {
        "`iter_messages`": (
            lambda: deque(typedifact.iter_messages(data, Invoic), maxlen=0),
            lambda: deque(typedifact.iter_messages(data, invoice), maxlen=0),
        ),
        "`serialize`, each message": (
            lambda: [m.serialize() for m in plain],
            lambda: [m.serialize() for m in named],
        ),
        "`serialize`, one interchange": (
            lambda: typedifact.Interchange("A", "B", plain).serialize(),
            lambda: typedifact.Interchange("A", "B", named).serialize(),
        ),
    }
    table("200 invoices, CPU time", "UN classes", "Guide", "Ratio")
    for name, pair in pairs.items():
        un, guide = race(*pair, rounds=15, clock=time.process_time)
        row(name, f"{un * 1000:.0f} ms", f"{guide * 1000:.0f} ms", f"{guide / un:.2f}")


def compare_guide_with_itself(invoice: type[typedifact.GuideMessage]) -> None:
    """Times what a fault, a rule and `validate` add to the usual work of a guide."""
    with_rule: type[typedifact.GuideMessage] = type("WithRule", (invoice,), {})
    with_rule.rule(lambda _: ())
    data = b"".join(invoices.chunks(40))
    named = list(typedifact.iter_messages(data, invoice))
    ruled = list(typedifact.iter_messages(data, with_rule))
    valid = [message.serialize() for message in named]
    # Each message has another wrong total, so that no cache can help.
    faulty = [text.replace("CNT+2:", f"CNT+2:{n}") for n, text in enumerate(valid, 1)]
    padded = [text.replace(":SA'", " :SA'") for text in valid]

    def parse(texts: list[str]) -> Work:
        return lambda: [invoice.parse(text, strict=False) for text in texts]

    def serialize(messages: list[typedifact.GuideMessage]) -> Work:
        return lambda: [message.serialize() for message in messages]

    pairs: dict[str, tuple[Work, Work]] = {
        "`parse` with one fault": (parse(valid), parse(faulty)),
        "`parse` with trailing spaces": (parse(valid), parse(padded)),
        "`serialize` with a rule": (serialize(named), serialize(ruled)),
        "`validate`, over `serialize`": (
            serialize(named),
            lambda: [message.validate() for message in named],
        ),
    }
    table("40 invoices through a guide, CPU time", "Usual", "This", "Ratio")
    for name, pair in pairs.items():
        usual, own = race(*pair, rounds=15, clock=time.process_time)
        row(
            name, f"{usual * 1000:.0f} ms", f"{own * 1000:.0f} ms", f"{own / usual:.2f}"
        )


def receive_memory() -> None:
    """Shows whether `receive` holds on to the interchanges that it has yielded."""
    table("Receiving", "Peak memory", "Time", "Seconds for each MB")
    valid = b"".join(invoices.chunks(1, 1))
    pair = valid + valid.replace(b"RFF+ON:", b"RFF+LONG:")
    with tempfile.TemporaryDirectory() as folder:
        for count in (10_000, 100_000):
            name = f"`receive`, {count:,} interchanges, half of them faulty"
            loop = "receive(path, [invoic.Invoic])"
            memory_row(name, Path(folder, "inbox.edi"), [pair] * (count // 2), loop)


def guide_edit() -> None:
    """Times `validate --guide` after an edit to the guide, against the run after that."""
    examples = Path(__file__).parents[1] / "examples"
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TYPEDIFACT_CACHE"] = folder
        guide = Path(shutil.copy(examples / "acme.guide", folder))
        command = "validate", examples / "acme_order.edi", "--guide", guide
        validate = partial(python, "-m", "typedifact_cli", *command)
        validate()

        def edited() -> None:
            guide.write_text(guide.read_text() + "# An edit.\n")
            validate()

        first, second = race(edited, validate)
        del os.environ["TYPEDIFACT_CACHE"]
    table("`validate --guide`", "After an edit", "The next run", "Ratio")
    row("`acme.guide`", f"{first:.2f} s", f"{second:.2f} s", f"{first / second:.2f}")


def guide_memory() -> None:
    table("Streaming through a guide", "Peak memory", "Time", "Seconds for each MB")
    with tempfile.TemporaryDirectory() as folder:
        generate_guide(folder)
        for count in (3040, 30400):
            memory_row(
                "`iter_messages`",
                Path(folder, "large.edi"),
                invoices.chunks(count),
                "iter_messages(path, Invoice)",
                "from guided.billing import Invoice",
            )


def growth() -> None:
    """Shows whether the time grows in proportion to the size of awkward input."""
    table("Awkward input, lenient", "Time for four times the input")
    head = "UNH+1+ORDERS:D:96A:UN'BGM+220'DTM+137'"
    tail = "UNS+S'UNT+5+1'"
    released = "?'" * 5
    inputs: dict[str, Callable[[int], str]] = {
        "Release characters": lambda n: f"{head}FTX+AAI+++{'??' * 5 * n}'{tail}",
        "Released terminators": lambda n: f"{head}FTX+AAI+++{released * n}'{tail}",
        "Unknown segments": lambda n: head + "ZZZ+1'" * n + tail,
        "Segments out of place": lambda n: head + "COM+1:TE'BGM'" * (n // 2) + tail,
    }
    for name, make in inputs.items():
        works = [
            partial(typedifact.read, make(n), strict=False) for n in (20_000, 80_000)
        ]
        small, large = race(*works, rounds=3)
        row(name, f"{large / small:.1f}")


def jobs() -> None:
    """Measures what a second worker process gains."""
    table("40 files of 200 invoices", "Speed-up with `--jobs 2`")
    with tempfile.TemporaryDirectory() as folder:
        for number in range(40):
            Path(folder, f"{number}.edi").write_bytes(
                b"".join(invoices.chunks(seed=number))
            )
        for command in ("validate", "to-json"):
            run = partial(python, "-m", "typedifact_cli", command, folder, "--jobs")
            one, two = race(partial(run, "1"), partial(run, "2"), rounds=2)
            row(f"`{command}`", f"{one / two:.1f}×")


def generator() -> None:
    """Times the generator on whole releases, if TYPEDIFACT_DATA has their archives."""
    if DATA is None:
        return
    table("Generator", "D96A", "D21A")
    archives = [DATA.resolve() / f"directories/{name}.zip" for name in ("d96a", "d21a")]
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def timed(
            title: str, command: str, out: str, *options: str, rounds: int = 1
        ) -> None:
            """Prints a row of times. `out` is "new" for an empty folder, or "" for none."""

            def work(archive: Path) -> None:
                words: list[str | Path] = [command, archive, *options]
                if out == "new":
                    words += ["--out", tempfile.mkdtemp(dir=folder)]
                elif out:
                    words += ["--out", f"{out}_{archive.stem}"]
                python("-m", "typedifact_cli", *words, folder=folder)

            times = race(*(partial(work, a) for a in archives), rounds=rounds)
            row(title, *(f"{seconds:.1f} s" for seconds in times))

        timed("Scrape the release (`inspect`)", "inspect", "", rounds=3)
        timed("Generate ORDERS", "generate", "new", "--messages", "ORDERS", rounds=3)
        timed("Generate the whole release", "generate", "whole")
        timed("The same again, unchanged", "generate", "whole", rounds=2)
        print(
            f"\nA new process on the whole of D96A takes {start_up('whole_d96a', folder)}."
        )


def main() -> None:
    # pydifact warns of each segment that it has no layout for.
    warnings.simplefilter("ignore")
    print(
        f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores, "
        + ("compiled engine" if engine.is_on else "pure Python")
    )
    for section in (
        speed,
        small_files,
        faults,
        other_inputs,
        commands,
        json_speed,
        xml_speed,
        new_process,
        memory,
        receive_memory,
        xml_memory,
        guide_speed,
        guide_edit,
        guide_memory,
        growth,
        jobs,
        generator,
        importing,
    ):
        if section.__name__ in sys.argv[1:] or not sys.argv[1:]:
            section()


if __name__ == "__main__":
    main()
