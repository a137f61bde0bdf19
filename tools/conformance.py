"""Generates whole releases, checks them, and round-trips every message with every row filled."""

import os
import pkgutil
import subprocess
import sys
import tempfile
import time
from importlib import import_module, invalidate_caches
from pathlib import Path

import typedifact
from typedifact._rules.table import table_of
from typedifact._samples.filler import exhaustive_message
from typedifact_gen.samples.sampling import sample_interchange

RELEASES = ["d93a", "d96a", "d01b", "d21a"]


def run(folder: Path, *arguments: str | Path) -> float:
    """Runs a Python module in `folder`, and returns the seconds it took. Exits if it fails."""
    start = time.perf_counter()
    result = subprocess.run(
        [sys.executable, "-m", *arguments], cwd=folder, capture_output=True, text=True
    )
    if result.returncode:
        sys.exit(
            f"{arguments[0]} failed:\n{result.stdout[-3000:]}{result.stderr[-3000:]}"
        )
    return time.perf_counter() - start


def round_trip(cls: type[typedifact.Message], package: str) -> int:
    """Checks that a message with every row filled survives EDIFACT and JSON. Counts its rows."""
    built = exhaustive_message(cls)
    (interchange,) = typedifact.read(sample_interchange(built).serialize(), [package])
    rows = [row.path for row in table_of(cls._layout).segments]
    checks = {
        "through EDIFACT": interchange.messages == [built],
        "through JSON": cls.from_json(built.to_json()) == built,
        "every row": {path for path, _ in built.walk()} == set(rows),
        "no findings": not interchange.findings and not built.validate(),
    }
    if failed := [name for name, passed in checks.items() if not passed]:
        sys.exit(f"{cls._identifier} fails: {', '.join(failed)}")
    return len(rows)


def conform(archive: Path, folder: Path) -> str:
    """Generates and checks one release, and returns its row of the table."""
    name = f"whole_{archive.stem}"
    generate: list[str | Path] = ["typedifact_cli", "generate", archive, "--out", name]
    first = run(folder, *generate)
    again = run(folder, *generate)
    checking = run(folder, "mypy", "--strict", name)
    run(folder, "ruff", "check", "--isolated", name)
    run(folder, "black", "--check", *(folder / name).glob("*/codes"))

    start = time.perf_counter()
    invalidate_caches()
    package = import_module(name)
    modules = [
        import_module(found.name)
        for found in pkgutil.walk_packages(package.__path__, f"{name}.")
    ]
    targets = [target.split(":") for target in package.MESSAGES.values()]
    rows = sum(
        round_trip(getattr(import_module(f"{name}.{module}"), cls), name)
        for module, cls in targets
    )
    cells = [archive.stem.upper(), len(targets), f"{rows:,}", f"{len(modules):,}"]
    cells += [
        f"{seconds:.0f} s"
        for seconds in (first, again, checking, time.perf_counter() - start)
    ]
    return f"| {' | '.join(map(str, cells))} |"


def main() -> None:
    data = os.environ.get("TYPEDIFACT_DATA")
    if not data:
        sys.exit(
            "set TYPEDIFACT_DATA to a folder that has directories/d93a.zip and the others"
        )
    print(
        "| Release | Messages | Segment rows | Modules | Generate | Again | mypy | Import and round trips |"
    )
    print("|---|--:|--:|--:|--:|--:|--:|--:|", flush=True)
    with tempfile.TemporaryDirectory() as folder:
        sys.path.append(folder)
        for release in sys.argv[1:] or RELEASES:
            archive = Path(data, f"directories/{release}.zip").resolve()
            print(conform(archive, Path(folder)), flush=True)


if __name__ == "__main__":
    main()
