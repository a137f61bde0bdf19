"""Makes the standard streams safe to use, even if the caller has closed them."""

import io
import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


class _Closed(io.RawIOBase):
    """Stands in for standard output, so that only a command with data to print fails."""

    def writable(self) -> bool:
        return True

    def write(self, data: object, /) -> int:
        raise OSError("standard output is closed")


class _Unbuffered(io.BufferedWriter):
    """Writes at once, and either writes all or raises.

    Python's own unbuffered stream writes as much as fits, and drops the rest.
    """

    def write(self, data: "ReadableBuffer", /) -> int:
        size = super().write(data)
        self.flush()
        return size


def prepare_streams() -> None:
    """Replaces closed and unbuffered streams, and escapes what their encoding lacks."""
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(_Closed()))
    elif isinstance(raw := getattr(sys.stdout, "buffer", None), io.FileIO):
        whole = _Unbuffered(io.FileIO(raw.fileno(), "w", closefd=False))
        sys.stdout = io.TextIOWrapper(whole, sys.stdout.encoding, write_through=True)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def drop_unwritten_output() -> None:
    """Closes standard output if it fails, or Python would flush and complain again at exit."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError):
            sys.stdout.close()
