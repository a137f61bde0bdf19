"""Runs atheris on a target of tests/fuzz_targets.py: `fuzz.py reader|receive|engine|scrapers|guides SECONDS`.

With `replay` for SECONDS, it only runs the inputs found so far. That is how they get under
AddressSanitizer, whose library would keep atheris from seeing any coverage.
"""

import sys
from contextlib import nullcontext
from functools import partial
from importlib import import_module
from pathlib import Path

import atheris

ROOT = Path(__file__).parent.parent


def main() -> None:
    name, seconds = sys.argv[1:3]
    sys.path.append(str(ROOT / "tests"))
    watched = ["typedifact", "typedifact_gen", "typedifact_cli"]
    is_replay = seconds == "replay"
    with nullcontext() if is_replay else atheris.instrument_imports(include=watched):
        targets = import_module("fuzz_targets")
    folder = ROOT / "build/fuzz" / name
    (folder / "corpus").mkdir(parents=True, exist_ok=True)
    seeds, target = {
        "reader": (targets.reader_seeds, targets.read_interchange),
        "receive": (targets.reader_seeds, targets.receive_and_explain),
        "engine": (targets.engine_seeds, targets.compare_ways),
        "scrapers": (targets.scraper_seeds, partial(targets.scrape, folder=folder)),
        "guides": (targets.guide_seeds, partial(targets.scrape_guide, folder=folder)),
    }[name]
    for number, seed in enumerate(seeds()):
        (folder / "corpus" / f"seed-{number}").write_bytes(seed)
    if is_replay:
        for path in (paths := sorted((folder / "corpus").iterdir())):
            target(path.read_bytes())
        print(f"{len(paths)} inputs replayed")
        return

    def test_one_input(data: bytes) -> None:
        target(data)

    options = [
        f"-max_total_time={seconds}",
        "-timeout=20",
        f"-artifact_prefix={folder}/",
        "-print_final_stats=1",
    ]
    atheris.Setup([sys.argv[0], *options, str(folder / "corpus")], test_one_input)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
