"""Ready-to-print views of a message: its classes, its parser and its serializer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..model.collisions import collisions
from ..model.nodes import Entry, Group, Message, Release, label, segment_uses
from . import names
from .segment_views import module_of
from .text import docstring, literal
from .views import (
    ClassView,
    FieldView,
    Imports,
    declaration,
    imports,
    in_import_order,
    part,
    standard_imports,
    usage,
)

_OPTIONS = "slots=True, kw_only=True, repr=False, eq=False"


@dataclass(frozen=True)
class RowView:
    field: str
    read: str
    write: str
    present: str | None
    """The condition for writing a conditional row."""


@dataclass(frozen=True)
class LevelView:
    """The message, or one group."""

    cls: ClassView
    suffix: str
    rows: list[RowView]


@dataclass(frozen=True)
class MessageView:
    title: str
    message: LevelView
    groups: list[LevelView]
    """Inner groups before the groups that hold them."""
    exports: list[str]
    package_imports: Imports
    model_imports: Imports
    parser_imports: Imports
    serializer_imports: Imports


def segment_package(interactive: bool) -> str:
    return "interactive_segments" if interactive else "segments"


def _groups(structure: Sequence[Entry]) -> Iterator[Group]:
    for entry in structure:
        if isinstance(entry, Group):
            yield from _groups(entry.children)
            yield entry


def _suffix(entry: Entry) -> str:
    return (
        f"sg{entry.number}_{entry.tag.lower()}"
        if isinstance(entry, Group)
        else entry.tag.lower()
    )


def _row(entry: Entry, field: str, owner: str) -> RowView:
    suffix, value, repeats = _suffix(entry), f"{owner}.{field}", entry.max > 1
    if isinstance(entry, Group):
        read = (
            f"at.groups(read_{suffix}, {entry.max})"
            if repeats
            else f"read_{suffix}(at)"
        )
        write = (
            f"put_groups(out, write_{suffix}, {value}, {entry.max})"
            if repeats
            else f"write_{suffix}(out, {value})"
        )
    else:
        read = (
            f"at.many(read_{suffix}, {entry.max})"
            if repeats
            else f"at.one(read_{suffix})"
        )
        write = (
            f"put_many(out, write_{suffix}, {value}, {entry.max})"
            if repeats
            else f"out.append(write_{suffix}({value}))"
        )
    if entry.required:
        return RowView(field, read, write, None)
    read += f' if at.tag == "{entry.tag}" else {"[]" if repeats else "None"}'
    return RowView(field, read, write, value if repeats else f"{value} is not None")


class _Builder:
    def __init__(self, release: Release, message: Message) -> None:
        self._release, self._message = release, message
        self._segments = release.segments_for(message)

    def view(self) -> MessageView:
        message = self._message
        top = self._top()
        groups = [self._group(group) for group in _groups(message.structure)]
        classes = [level.cls for level in (top, *groups)]
        class_names = {cls.name for cls in classes}
        package = segment_package(message.interactive)
        modules = {
            f"..{package}.{module_of(use.tag)}": use.tag
            for use in segment_uses(message)[:-1]
        }
        identifier = "S306" if message.interactive else "S009"
        in_model = {module: {tag} for module, tag in modules.items()} | {
            f"..composites.{module_of(identifier)}": {identifier}
        }
        model_support = {"dataclass", "AUTOMATIC", "Layout", "Message", "Part"} | (
            {"Group"} if groups else set()
        )
        calls = {
            row.write.partition("(")[0]
            for level in (top, *groups)
            for row in level.rows
        }
        writer_support = (calls & {"put_groups", "put_many"}) | (
            {"Irregular"} if groups else set()
        )

        def functions(verb: str) -> dict[str, set[str]]:
            return {
                module: {f"{verb}_{tag.lower()}"} for module, tag in modules.items()
            } | {".model": class_names}

        return MessageView(
            f"{message.id} of {self._release.name}",
            top,
            groups,
            in_import_order(class_names),
            imports({}, set(), {".model": class_names}),
            imports(standard_imports(classes), model_support, in_model),
            imports({}, {"Cursor", "new"}, functions("read")),
            imports({}, writer_support, functions("write")),
        )

    def _top(self) -> LevelView:
        message, found = self._message, collisions(self._message)
        body = message.structure[:-1]
        attributes = [f"_identifier = {literal(message.identifier)}"]
        note = ""
        if found:
            attributes.append("_has_collision = True")
            pairs = "; ".join(f"{taken} before {hidden}" for taken, hidden in found)
            note = (
                "This table has a segment collision: a tag can fit two places. A segment goes to "
                f"the first place that fits, innermost first, until that place is full: {pairs}."
            )
        header, *fields = self._fields(body)
        header = FieldView(
            header.name,
            f"{body[0].tag} = field(\n        default_factory=lambda: {self._default_header()}\n    )",
            header.docstring,
            header.layout,
        )
        text = docstring(
            f"{message.identifier} {message.name}.", message.description, note
        )
        head = [literal(message.id), literal(message.name)]
        cls = ClassView(
            names.message_class(message),
            "Message",
            _OPTIONS,
            text,
            [header, *fields],
            head,
            tuple(attributes),
        )
        return self._level(cls, "message", body, "message")

    def _default_header(self) -> str:
        parts = [literal(value) for value in self._message.identifier.split(":")]
        if self._message.interactive:
            return (
                f"UIH(S306({', '.join([*parts[:3], 'None', *parts[3:]])}), AUTOMATIC)"
            )
        return f"UNH(AUTOMATIC, S009({', '.join(parts)}))"

    def _group(self, group: Group) -> LevelView:
        members = ", ".join(map(label, group.children))
        text = docstring(f"Segment group {group.number}: {members}.", group.description)
        head = [literal(label(group)), literal(self._segments[group.tag].name)]
        cls = ClassView(
            names.group_class(group),
            "Group",
            _OPTIONS,
            text,
            self._fields(group.children),
            head,
        )
        return self._level(cls, _suffix(group), group.children, "group")

    def _level(
        self, cls: ClassView, suffix: str, structure: Sequence[Entry], owner: str
    ) -> LevelView:
        return LevelView(
            cls,
            suffix,
            [
                _row(entry, field.name, owner)
                for entry, field in zip(structure, cls.fields, strict=True)
            ],
        )

    def _fields(self, structure: Sequence[Entry]) -> list[FieldView]:
        fields = []
        for entry, name in zip(structure, names.entry_fields(structure), strict=True):
            segment = self._segments[entry.tag]
            type_name = (
                names.group_class(entry) if isinstance(entry, Group) else entry.tag
            )
            title = f"{entry.tag} {segment.name}"
            if isinstance(entry, Group):
                title = f"{label(entry)}, opened by {title}"
            text = docstring(
                f"{title}. {usage(entry.required, entry.max)}.", entry.description
            )
            fields.append(
                FieldView(
                    name,
                    declaration(type_name, entry.required, entry.max),
                    text,
                    part(type_name, entry.required, entry.max),
                )
            )
        return fields


def message_view(release: Release, message: Message) -> MessageView:
    return _Builder(release, message).view()
