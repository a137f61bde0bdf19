"""Makes the standard streams safe to use, even if the caller has closed them."""

import io
import os
import sys
from contextlib import suppress


class _Closed(io.RawIOBase):
    """Stands in for standard output, so that only a command with data to print fails."""

    def writable(self) -> bool:
        return True

    def write(self, data: object, /) -> int:
        raise OSError("standard output is closed")


def prepare_streams() -> None:
    """Replaces closed streams, and has characters escaped that their encoding lacks."""
    if sys.stderr is None:
        sys.stderr = open(os.devnull, "w")  # noqa: SIM115
    if sys.stdout is None:
        sys.stdout = io.TextIOWrapper(io.BufferedWriter(_Closed()))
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
