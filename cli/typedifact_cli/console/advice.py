"""What to run about a message that has no class.

A file's text enters a command only as the name of a release, which the runtime spells.
"""

import os
import re
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

from typedifact.tooling import likely_release, official_release
from typedifact_gen.assemble.fetched import download_advice
from typedifact_gen.classes.fetched import fetched
from typedifact_gen.home import can_fetch

from ..arguments.inputs import Input


class Invocation(NamedTuple):
    """The command as it was typed, without its files."""

    name: str = ""
    options: tuple[str, ...] = ()

    @classmethod
    def without(cls, files: list[Path]) -> "Invocation":
        words = [word for word in sys.argv[1:] if word != "--"]
        for file in files:
            at = next((n for n, w in enumerate(words) if n and Path(w) == file), None)
            if at is None:
                return cls()
            del words[at]
        return cls(words[0], tuple(words[1:]))

    def again(self, item: Input | None, *flags: str) -> str:
        """The whole command for one file, or only the flags if it could not be pasted."""
        if self.name and item and item.can_be_named:
            file = os.path.join(".", item.name) if item.name[0] == "-" else item.name
            words = ["typedifact", self.name, file, *self.options, *flags]
            if command := _for_the_shell(words):
                return f"run `{command}`"
        return f"add `{' '.join(flags)}`"


def _for_the_shell(words: list[str], system: str = os.name) -> str | None:
    if system == "nt":  # cmd and PowerShell share no way to quote
        is_plain = all(re.fullmatch(r"[\w.:/\\=-]+", word) for word in words)
        return " ".join(words) if is_plain else None
    command = shlex.join(words)
    return command if command.isprintable() and "`" not in command else None


def own_release_advice(identifier: str) -> str | None:
    """How to get the class of the very release, where there is a way."""
    known = fetched()
    release = known.release_of(identifier)
    if trouble := known.troubles.get((release or "", identifier.partition(":")[0])):
        return trouble
    release = official_release(identifier)
    return (
        download_advice(release) if release and release not in known.releases else None
    )


def advice_for(
    identifier: str, nearest: str | None, invocation: Invocation, item: Input | None
) -> str:
    """The ways that work for this file, the best one first."""
    kind, known = identifier.partition(":")[0], fetched()
    own, exact = own_release_advice(identifier), official_release(identifier)
    release = exact or likely_release(identifier)
    any_release = invocation.again(item, "--any-release")
    stand_in = f"to read it with the class of {nearest}"
    if own and (exact is None or exact in known.releases or can_fetch(exact)):
        return f"{own}, or add `--any-release` {stand_in}" if nearest else own
    ways, lack = [f"{any_release} {stand_in}"] if nearest else [], ""
    if own:
        ways.append(own)
    elif release in known.releases and (exact or not nearest):
        if trouble := known.troubles.get((release, kind)):
            return trouble
        lack = f"the fetched {release} has no table of {kind}: "
    elif release and not nearest and can_fetch(release):
        is_on = invocation.name == "show" or "--any-release" in invocation.options
        return download_advice(release) + ("" if is_on else f", then {any_release}")
    if not nearest:
        ways += _without_a_directory(kind, invocation, item)
    return lack + ", or ".join(ways)


def _without_a_directory(
    kind: str, invocation: Invocation, item: Input | None
) -> list[str]:
    ways = [
        (
            "describe it in the table format and give that file with --spec"
            if kind.isalnum()
            else "ask the sender to name the message's type"
        )
    ]
    is_graded = any("unknown-message" in word for word in invocation.options)
    if invocation.name == "validate" and not is_graded:
        waived = invocation.again(item, "--ignore", "unknown-message")
        ways.append(f"{waived} to check only its syntax")
    return ways
