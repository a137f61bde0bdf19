"""Decides from which package each page imports, and what must be generated for that."""

import os
import re
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from ...assemble.sources import load
from ...included import included_files
from ...model.nodes import (
    CodeList,
    CompositeUse,
    Message,
    Release,
    Segment,
    segment_uses,
)
from ...naming import names
from ...python.message_views import segment_package

INCLUDED_PACKAGE = "unedifact"
_DEFAULT_PACKAGE = "my_edi"


@dataclass(frozen=True)
class SiteSources:
    """Holds the arguments with which `generate` finds the site's definitions."""

    for_all: Sequence[str] = ()
    """They generate everything that the site shows."""
    for_one: Sequence[str] = ()
    """They generate one message, once `--messages` is added."""
    package: str | None = None
    """The user's package, from which every page then imports."""


@dataclass(frozen=True)
class ImportLine:
    statement: str
    package: str
    command: str
    """What generates the package. It is empty if the class comes with typedifact."""


@cache
def _included(name: str) -> Release:
    """Returns what the included package has of a release, which may be nothing."""
    files = included_files(name)
    return load(files, release=name)[0] if files else Release(name, {}, {}, {}, {}, {})


class ImportLines:
    """Makes the import lines of one release.

    A class of the included package is offered only if it has the very definition that the
    page shows, since a table file may have changed that.
    """

    def __init__(self, release: Release, sources: SiteSources) -> None:
        self._release = release
        self._sources = sources
        self._included = _included(release.name)
        self._included_lists = names.code_list_classes(self._included)

    def of_message(self, message: Message) -> ImportLine:
        segments = self._release.segments_for(message)
        is_included = self._included.messages.get(message.id) == message and all(
            self._has(segments[use.tag]) for use in segment_uses(message)[:-1]
        )
        module, cls = names.package(message.id), names.message_class(message)
        return self._line(module, cls, is_included, [message])

    def of_segment(self, segment: Segment, users: Sequence[Message]) -> ImportLine:
        module = segment_package(segment.interactive)
        return self._line(module, segment.id, self._has(segment), users)

    def of_code_list(
        self, code_list: CodeList, cls: str, users: Sequence[Message]
    ) -> ImportLine:
        is_included = (
            self._included_lists.get(code_list.id) == cls
            and self._included.code_lists[code_list.id] == code_list
        )
        return self._line("codes", cls, is_included, users)

    def _has(self, segment: Segment) -> bool:
        included = self._included
        own = (
            included.interactive_segments if segment.interactive else included.segments
        )
        return own.get(segment.id) == segment and all(
            included.composites[member.id] == self._release.composites[member.id]
            for member in segment.elements
            if isinstance(member, CompositeUse)
        )

    def _line(
        self, module: str, cls: str, is_included: bool, users: Sequence[Message]
    ) -> ImportLine:
        """Returns the line for a class. Generating any of the `users` brings that class."""
        sources = self._sources
        is_included = is_included and not self._release.names_from
        default = INCLUDED_PACKAGE if is_included else _DEFAULT_PACKAGE
        package = sources.package or default
        folder = names.package(self._release.name)
        statement = f"from {package}.{folder}.{module} import {cls}"
        if package == INCLUDED_PACKAGE:
            return ImportLine(statement, package, "")
        # A run replaces a package, so the user's own must get all that it had.
        arguments = sources.for_all
        if users and not sources.package:
            wanted = f"{self._release.name}:{users[0].id}"
            arguments = [*sources.for_one, "--messages", wanted]
        words = ["generate", *arguments, "--out", package.replace(".", "/")]
        command = " ".join(["typedifact", *map(_shell_word, words)])
        return ImportLine(statement, package, command)


def _shell_word(word: str) -> str:
    """Quotes a word for a POSIX shell. `printf` makes the bytes of a name that are no text."""
    parts = re.split("([\udc80-\udcff])", word)
    for n, part in enumerate(parts):
        if n % 2:
            parts[n] = f"\"$(printf '\\{os.fsencode(part)[0]:o}')\""
        elif part:
            parts[n] = shlex.quote(part)
    return "".join(parts)
