"""Drafts a class for each message type, and checks the result as `generate` would."""

import re
from collections.abc import Callable, Hashable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from typedifact import Message
from typedifact.tooling import MessageIdentifier, counted

from ..assemble.sources import releases_for
from ..authoring.naming import message_name, with_names
from ..guides.checked import CheckedGuide, MessageTable
from ..guides.checker import check_guide
from ..guides.printer import print_guide
from ..guides.reader import read_guide
from ..guides.tree import UNPRINTED, GuideFile, MessageGuide, all_lines
from ..model.errors import Mistakes, RequestError
from ..model.nodes import Release
from .lines import LineBuilder


class Draft(NamedTuple):
    """Holds a drafted guide, and what its user should know about it."""

    text: str
    file: GuideFile
    reordered: dict[str, list[str]]
    """For each class, the tags whose variants the samples have in different orders."""
    fault: str | None
    """Why it cannot be used as it is."""


class _Samples(NamedTuple):
    """Holds the messages that one class is drafted from, and the table of each release."""

    name: str
    messages: Sequence[Message]
    tables: dict[type[Message], MessageTable]


def draft_guide(
    messages: Sequence[Message], name: str | None, specs: Sequence[Path]
) -> Draft:
    """Drafts a class for each message type, or for each release where one cannot serve all."""
    by_type = _grouped(messages, lambda message: message._layout.id)
    if name and len(by_type) > 1:
        types = ", ".join(own[0]._layout.id for own in by_type)
        raise RequestError(f"--name is for one message type; the files have {types}")
    identifiers = {type(own[0]): _identifier(own) for own in _grouped(messages, type)}
    releases = releases_for(list(identifiers.values()), specs)

    def samples(name: str | None, own: Sequence[Message]) -> _Samples:
        ids = {type(message): identifiers[type(message)] for message in own}
        tables = {cls: MessageTable(id, releases[id]) for cls, id in ids.items()}
        return _Samples(name or message_name(tables[type(own[0])].table), own, tables)

    classes = []
    for own in by_type:
        whole = samples(name, own)
        if len(whole.tables) == 1 or _draft([whole], releases).fault is None:
            classes.append(whole)
            continue
        for part in _grouped(own, type):
            release = MessageIdentifier.parse(part[0]._identifier).directory
            classes.append(samples(whole.name + re.sub(r"\W", "", release), part))
    return _draft(classes, releases)


def _grouped(
    messages: Iterable[Message], key: Callable[[Message], Hashable]
) -> list[list[Message]]:
    groups: dict[Hashable, list[Message]] = {}
    for message in messages:
        groups.setdefault(key(message), []).append(message)
    return list(groups.values())


def _identifier(messages: Sequence[Message]) -> str:
    """Returns the identifier of one class's messages, with an association code if all share it."""
    own = messages[0]._identifier
    sent = {
        str(MessageIdentifier.parse(m.identifier)._replace(rest="")) for m in messages
    }
    with_code = re.escape(own) + ":[A-Za-z0-9._-]{1,6}"
    return min(sent) if len(sent) == 1 and re.fullmatch(with_code, min(sent)) else own


def _draft(classes: Sequence[_Samples], releases: dict[str, Release]) -> Draft:
    builders = [LineBuilder(own.messages, own.tables) for own in classes]
    unnamed = []
    for own, builder in zip(classes, builders):
        identifiers = tuple(table.identifier for table in own.tables.values())
        count = counted(len(own.messages), "message")
        comments = (f"Drafted from {count}. It allows only what was seen there.",)
        unnamed.append(
            MessageGuide(
                own.name, identifiers, False, builder.lines, comments, origin=UNPRINTED
            )
        )
    tables = [list(own.tables.values()) for own in classes]
    never_blank = {line for builder in builders for line in builder.never_blank}
    named = with_names(unnamed, tables, never_blank)
    text = print_guide(GuideFile("draft", tuple(named), origin=UNPRINTED))
    mistakes = Mistakes()
    guide = check_guide(read_guide(text, "draft", mistakes), releases, mistakes)
    reordered = {m.name: [*dict.fromkeys(b.reordered)] for m, b in zip(named, builders)}
    return Draft(text, guide.file, reordered, _fault_in(guide, mistakes, builders))


def _fault_in(
    guide: CheckedGuide, mistakes: Mistakes, builders: Sequence[LineBuilder]
) -> str | None:
    """Says why a guide would not generate, or would look for a segment in the wrong row."""
    if mistakes:
        return "\n".join(f"line {m.line}:{m.column}: {m.cause}" for m in mistakes)
    for checked, builder in zip(guide.messages, builders, strict=True):
        for line, rows in zip(all_lines(checked.message.lines), builder.rows):
            for table in checked.tables:
                if table.rows[line][1] != rows.get(table.identifier, [None])[0]:
                    return f"line {line.origin.line}: the table has two rows for {line.tag} here, and the samples use the other"
    return None
