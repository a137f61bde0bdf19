"""Starts the command, for the `typedifact` script and for `python -m typedifact_cli`."""

import gc


def start() -> None:
    """Imports and runs the command, and keeps the garbage collector away from the modules.

    They are never garbage, and looking through them would take a fifth of a short run.
    """
    gc.disable()
    from .main import main

    gc.freeze()
    gc.set_threshold(50_000)  # typer and the message classes import many more
    gc.enable()
    try:
        main()
    finally:
        gc.freeze()  # Python collects several times as it exits


if __name__ == "__main__":
    start()
