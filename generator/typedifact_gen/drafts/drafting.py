"""Drafts each message type, and checks the result as `generate` would."""

import tempfile
from collections.abc import Callable, Hashable, Iterable, Sequence
from pathlib import Path

from typedifact import Message

from ..assemble.sources import load_sources
from ..authoring.naming import message_name, name_classes, name_fields
from ..authoring.printing import flattened, guide_text
from ..model.errors import RequestError, SpecError
from ..model.guides import all_lines
from .lines import shape
from .model import Draft


def draft_all(
    messages: Sequence[Message], name: str | None, specs: Sequence[Path]
) -> list[Draft]:
    """One message for each type; one for each release, where no single one fits them all."""
    by_type = _grouped(messages, lambda message: message._layout.id)
    if name and len(by_type) > 1:
        types = ", ".join(own[0]._layout.id for own in by_type)
        raise RequestError(f"--name is for one message type; the files have {types}")
    drafts = []
    for own in by_type:
        stem, by_release = name or message_name(type(own[0])), _grouped(own, type)
        if len(by_release) == 1 or _fit_together(own, specs):
            drafts.append(_draft(stem, own))
        else:
            drafts += [_draft(stem + _release(part[0]), part) for part in by_release]
    name_classes(drafts)
    return drafts


def _grouped(
    messages: Iterable[Message], key: Callable[[Message], Hashable]
) -> list[list[Message]]:
    groups: dict[Hashable, list[Message]] = {}
    for message in messages:
        groups.setdefault(key(message), []).append(message)
    return list(groups.values())


def _release(message: Message) -> str:
    return "".join(filter(str.isalnum, "".join(message._identifier.split(":")[1:3])))


def _draft(name: str, messages: Sequence[Message]) -> Draft:
    draft = shape(name, messages)
    name_fields(draft)
    return draft


def _fit_together(messages: Sequence[Message], specs: Sequence[Path]) -> bool:
    trial = [_draft("Trial", messages)]
    name_classes(trial)
    return fault_in(trial, specs) is None


def fault_in(drafts: Sequence[Draft], specs: Sequence[Path]) -> str | None:
    """Why the guide would not generate, or would look for a segment in the wrong row."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "draft.guide")
        path.write_text(guide_text(drafts), encoding="utf-8")
        try:
            guide = load_sources([path, *specs]).guides[0]
        except SpecError as error:
            return str(error).replace(f"{path}:", "line ")
    for draft, checked in zip(drafts, guide.messages, strict=True):
        pairs = zip(flattened(draft.lines), all_lines(checked.message.lines))
        for (_, ours), line in pairs:
            for cls, table in zip(draft.identifiers, checked.tables, strict=True):
                if table.rows[line][1] != ours.indexes.get(cls):
                    return f"line {line.origin.line}: the table has two rows for {line.tag} here, and the samples use the other"
    return None
