"""Starts the command, for the `typedifact` script and for `python -m typedifact_cli`."""

import gc


def start() -> None:
    """Imports and runs the command. Modules are never garbage, so the collector skips them."""
    gc.disable()
    from .main import main

    gc.freeze()
    gc.enable()
    main()


if __name__ == "__main__":
    start()
