"""Words the advice for a message that has no class, as commands that the user can paste.

Text from a file enters a command only as the name of a release, which the runtime spells.
"""

import os
import re
import shlex
import sys
from pathlib import Path
from typing import NamedTuple

from typedifact.tooling import MessageIdentifier, likely_release, official_release
from typedifact_gen.assemble.fetched import download_advice
from typedifact_gen.classes.fetched import fetched, own_release_advice
from typedifact_gen.home import can_fetch
from typedifact_gen.inputs import Input


class Invocation(NamedTuple):
    """Holds the command as it was typed, without its files."""

    name: str = ""
    options: tuple[str, ...] = ()

    @classmethod
    def without(cls, files: list[Path]) -> "Invocation":
        """Takes the files out of `sys.argv`. The result is empty if one is not found there."""
        words = [word for word in sys.argv[1:] if word != "--"]
        for file in files:
            at = next((n for n, w in enumerate(words) if n and Path(w) == file), None)
            if at is None:
                return cls()
            del words[at]
        return cls(words[0], tuple(words[1:]))

    def again(self, item: Input | None, *flags: str) -> str:
        """Says to run the command on one file with these flags, or only to add the flags.

        The second form is for a command that would not work if it were pasted.
        """
        if self.name and item and item.can_be_named:
            file = os.path.join(".", item.name) if item.name[0] == "-" else item.name
            words = ["typedifact", self.name, file, *self.options, *flags]
            if command := _for_the_shell(words):
                return f"run `{command}`"
        return f"add `{' '.join(flags)}`"


def _for_the_shell(words: list[str], system: str = os.name) -> str | None:
    """Quotes a command for the shell. Returns None if that cannot be done safely."""
    if system == "nt":  # cmd and PowerShell share no way to quote
        is_plain = all(re.fullmatch(r"[\w.:/\\=-]+", word) for word in words)
        return " ".join(words) if is_plain else None
    command = shlex.join(words)
    return command if command.isprintable() and "`" not in command else None


def advice_for(
    invocation: Invocation, item: Input | None, identifier: str, nearest: str | None
) -> str:
    """Lists the ways to read a message of the file `item`, the best one first.

    `nearest` is the closest identifier that has a class, if any has.
    """
    kind = MessageIdentifier.parse(identifier).type
    known = fetched()
    own = own_release_advice(identifier)
    exact = official_release(identifier)
    release = exact or likely_release(identifier)
    any_release = invocation.again(item, "--any-release")
    purpose = f"to read it with the class of {nearest}"
    if own and (exact is None or exact in known.releases or can_fetch(exact)):
        return f"{own}, or add `--any-release` {purpose}" if nearest else own
    cause = ""
    ways = [f"{any_release} {purpose}"] if nearest else []
    if own:
        ways.append(own)
    elif release in known.releases and (exact or not nearest):
        if failure := known.failures.get((release, kind)):
            return failure
        cause = f"the fetched {release} has no table of {kind}: "
    elif release and not nearest and can_fetch(release):
        is_on = invocation.name == "show" or "--any-release" in invocation.options
        return download_advice(release) + ("" if is_on else f", then {any_release}")
    if not nearest:
        ways += _without_a_directory(kind, invocation, item)
    return cause + ", or ".join(ways)


def _without_a_directory(
    kind: str, invocation: Invocation, item: Input | None
) -> list[str]:
    """Lists the ways that remain if no UN directory has the message type."""
    if kind.isalnum():
        ways = ["describe it in the table format and give that file with --spec"]
    else:
        ways = ["ask the sender to name the message's type"]
    has_severity = any("unknown-message" in word for word in invocation.options)
    if invocation.name == "validate" and not has_severity:
        ignoring = invocation.again(item, "--ignore", "unknown-message")
        ways.append(f"{ignoring} to check only its syntax")
    return ways
