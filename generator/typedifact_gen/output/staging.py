"""Writes a file under a hidden name, so that only a whole file gets its final one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def staged(folder: Path, data: bytes) -> Iterator[Path]:
    """Gives a hidden file in `folder` that holds `data`, and removes it unless it is renamed."""
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / f".staging-{os.urandom(8).hex()}"
    try:
        path.write_bytes(data)
        yield path
    except OSError as error:
        raise OSError(f"cannot write into {folder}: {error.strerror}") from None
    finally:
        path.unlink(missing_ok=True)
