"""Runs the command for `python -m typedifact_cli`."""

from .main import main

if __name__ == "__main__":
    main()
