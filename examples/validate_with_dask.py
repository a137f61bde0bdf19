"""Checks a folder of interchanges on a Dask cluster: `validate_with_dask.py FOLDER [SCHEDULER]`.

Needs the `dask` extra. Every worker must have typedifact, and see the files at the same paths.
"""

import sys
from pathlib import Path

from distributed import Client

import typedifact


def findings_in(path: Path) -> list[typedifact.Finding]:
    """A bad file gives its findings, so it never fails the job."""
    try:
        return [
            finding
            for found in typedifact.read(path, strict=False)
            for finding in found.findings
        ]
    except typedifact.EdifactError as error:
        return error.findings or [
            typedifact.Finding("unreadable-file", "error", str(error))
        ]


def main(folder: Path, scheduler: str | None) -> None:
    paths = sorted(path for path in folder.resolve().rglob("*") if path.is_file())
    local = {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": None}
    with Client(scheduler) if scheduler else Client(**local) as client:
        for path, future in zip(paths, client.map(findings_in, paths), strict=True):
            for finding in future.result() or ["no findings"]:
                print(f"{path.name}: {finding}")


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2] if sys.argv[2:] else None)
