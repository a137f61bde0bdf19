"""Builds the view of a message, from which its classes, parser and serializer are printed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from typedifact.tooling import MessageIdentifier

from ..model.collisions import collisions
from ..model.nodes import Entry, Group, Message, Release, label, segment_uses
from ..naming import names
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
    """Holds the expression that reads one row of a table, and the statement that writes it."""

    field: str
    read: str
    write: str
    present: str | None
    """The condition under which a conditional row is written."""


@dataclass(frozen=True)
class LevelView:
    """Holds the class and the rows of the message, or of one group.

    `suffix` ends the names of its functions, as `sg2_nad` does in `read_sg2_nad`.
    """

    cls: ClassView
    suffix: str
    rows: list[RowView]


@dataclass(frozen=True)
class MessageView:
    """Holds all that the four modules of a message print."""

    title: str
    message: LevelView
    groups: list[LevelView]
    """All the groups, each after the groups that it holds."""
    exports: list[str]
    package_imports: Imports
    model_imports: Imports
    parser_imports: Imports
    serializer_imports: Imports


def segment_package(interactive: bool) -> str:
    """Returns the name of the subpackage that holds a release's batch or interactive segments."""
    return "interactive_segments" if interactive else "segments"


def _groups(structure: Sequence[Entry]) -> Iterator[Group]:
    """Yields all the groups in a table, each after the groups that it holds."""
    for entry in structure:
        if isinstance(entry, Group):
            yield from _groups(entry.children)
            yield entry


def _row(entry: Entry, field: str, owner: str) -> RowView:
    """Returns the code that reads and writes a row, which is `field` of the variable `owner`."""
    suffix = names.entry_name(entry)
    value = f"{owner}.{field}"
    repeats = entry.max > 1
    if repeats:
        plural = "groups" if isinstance(entry, Group) else "many"
        read = f"at.{plural}(read_{suffix}, {entry.max})"
        write = f"put_{plural}(out, write_{suffix}, {value}, {entry.max})"
    elif isinstance(entry, Group):
        read = f"read_{suffix}(at)"
        write = f"write_{suffix}(out, {value})"
    else:
        read = f"at.one(read_{suffix})"
        write = f"out.append(write_{suffix}({value}))"
    if entry.required:
        return RowView(field, read, write, None)
    read += f' if at.tag == "{entry.tag}" else {"[]" if repeats else "None"}'
    return RowView(field, read, write, value if repeats else f"{value} is not None")


class _MessageViewBuilder:
    def __init__(self, release: Release, message: Message) -> None:
        self._release = release
        self._message = message
        self._segments = release.segments_for(message)

    def view(self) -> MessageView:
        message = self._message
        top = self._message_level()
        groups = [self._group_level(group) for group in _groups(message.structure)]
        classes = [level.cls for level in (top, *groups)]
        class_names = {cls.name for cls in classes}
        package = segment_package(message.interactive)
        modules = {
            f"..{package}.{module_of(use.tag)}": use.tag
            for use in segment_uses(message)[:-1]
        }
        identifier = "S306" if message.interactive else "S009"
        in_model = {module: {tag} for module, tag in modules.items()}
        in_model[f"..composites.{module_of(identifier)}"] = {identifier}
        model_support = {"dataclass", "AUTOMATIC", "Layout", "Message", "Part"}
        rows = [row for level in (top, *groups) for row in level.rows]
        calls = {row.write.partition("(")[0] for row in rows}
        writer_support = calls & {"put_groups", "put_many"}
        if groups:
            model_support.add("Group")
            writer_support.add("Irregular")

        def functions(verb: str) -> dict[str, set[str]]:
            """Returns what the parser or the serializer imports from its own package."""
            found = {
                module: {f"{verb}_{tag.lower()}"} for module, tag in modules.items()
            }
            return found | {".model": class_names}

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

    def _message_level(self) -> LevelView:
        """Returns the top level. It has no field for the trailer, which the runtime writes."""
        message = self._message
        body = message.structure[:-1]
        attributes = [f"_identifier = {literal(message.identifier)}"]
        if other := self._release.names_from:
            attributes.append(f"_names_from = {literal(other.name)}")
        note = ""
        if found := collisions(message):
            attributes.append("_has_collision = True")
            pairs = "; ".join(f"{taken} before {hidden}" for taken, hidden in found)
            note = (
                "This table has a segment collision: a tag can fit two places. A segment goes to "
                f"the first place that fits, innermost first, until that place is full: {pairs}."
            )
        fields = self._fields(body)
        default = (
            f"field(\n        default_factory=lambda: {self._default_header()}\n    )"
        )
        fields[0] = replace(fields[0], declaration=f"{body[0].tag} = {default}")
        title = f"{message.identifier} {message.name}."
        text = docstring(title, message.description, note)
        head = [literal(message.id), literal(message.name)]
        name = names.message_class(message)
        cls = ClassView(
            name, "Message", _OPTIONS, text, fields, head, tuple(attributes)
        )
        return _level(cls, "message", body, "message")

    def _default_header(self) -> str:
        """Returns the expression for the UNH or UIH of a message that is built without one."""
        identifier = MessageIdentifier.parse(self._message.identifier)
        parts = [literal(part) if part else "None" for part in identifier.components]
        if self._message.interactive:
            parts.insert(3, "None")  # S306 has a sub-function before the agency
            return f"UIH(S306({', '.join(parts)}), AUTOMATIC)"
        return f"UNH(AUTOMATIC, S009({', '.join(parts)}))"

    def _group_level(self, group: Group) -> LevelView:
        members = ", ".join(map(label, group.children))
        text = docstring(f"Segment group {group.number}: {members}.", group.description)
        head = [literal(label(group)), literal(self._segments[group.tag].name)]
        fields = self._fields(group.children)
        cls = ClassView(names.group_class(group), "Group", _OPTIONS, text, fields, head)
        return _level(cls, names.entry_name(group), group.children, "group")

    def _fields(self, structure: Sequence[Entry]) -> list[FieldView]:
        fields = []
        for entry, name in zip(structure, names.entry_fields(structure), strict=True):
            type_name = entry.tag
            title = f"{entry.tag} {self._segments[entry.tag].name}"
            if isinstance(entry, Group):
                type_name = names.group_class(entry)
                title = f"{label(entry)}, opened by {title}"
            summary = f"{title}. {usage(entry.required, entry.max)}."
            text = docstring(summary, entry.description)
            declared = declaration(type_name, entry.required, entry.max)
            layout = part(type_name, entry.required, entry.max)
            fields.append(FieldView(name, declared, text, layout))
        return fields


def _level(cls: ClassView, suffix: str, rows: Sequence[Entry], owner: str) -> LevelView:
    pairs = zip(rows, cls.fields, strict=True)
    return LevelView(cls, suffix, [_row(row, f.name, owner) for row, f in pairs])


def message_view(release: Release, message: Message) -> MessageView:
    return _MessageViewBuilder(release, message).view()
