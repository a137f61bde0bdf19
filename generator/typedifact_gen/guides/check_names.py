"""Checks that the names of a guide's classes, fields and codes are free to use."""

import keyword
from collections.abc import Iterator, Sequence

from typedifact import GuideMessage
from typedifact.tooling import quote

from ..model.errors import GuideError
from ..model.nodes import Origin
from .check_fields import field_error, shape_of
from .checked import CheckedMessage, FieldType
from .tree import GuideCodeList, GuideFile, GuideLine, all_lines

TAKEN_CLASSES = frozenset({"Decimal", "GuideMessage", "GuidePart", "Literal"})
HIDDEN_BY_A_FIELD = frozenset({"to_xml", "from_xml"})
"""The methods that came after the first release, when a field could already have their name."""
ON_A_MESSAGE = (
    frozenset(n for n in dir(GuideMessage) if n[0] != "_") - HIDDEN_BY_A_FIELD
)
_MESSAGE_COLUMN = len("message ") + 1
_LIST_COLUMN = len("codes ") + 1
_CODE_COLUMN = 3


def check_names(checked: CheckedMessage) -> Iterator[GuideError]:
    """Yields a mistake for each name that is a keyword, or that the generated code needs."""
    message = checked.message
    classes = [(message.name, message.origin, _MESSAGE_COLUMN)]
    classes += [
        (line.class_name, line.origin, line.field_column) for line in checked.own_fields
    ]
    for name, origin, column in classes:
        if name in TAKEN_CLASSES or keyword.iskeyword(name):
            cause = f"Python needs the name {name}; choose another for this class"
            yield GuideError(origin, column, cause)
    for fields in (checked.fields, *checked.own_fields.values()):
        for field in fields:
            name = field.name
            cure = f"choose another name, such as {name}_"
            if keyword.iskeyword(name):
                yield field_error(field, f"{name} is a keyword of Python; {cure}")
            elif hasattr(type, name):  # a dataclass would take it for the default
                yield field_error(
                    field, f"Python needs the name {name}; choose another"
                )
            elif fields is checked.fields and name in ON_A_MESSAGE:
                yield field_error(field, f"every message has {name} already; {cure}")


def check_classes(messages: Sequence[CheckedMessage]) -> Iterator[GuideError]:
    """Yields the clashes of class names. A name used again must have the same fields."""
    names: dict[str, Origin] = {}
    for message in (checked.message for checked in messages):
        if earlier := names.get(message.name):
            cause = (
                f"the name {message.name} is used twice; first at line {earlier.line}"
            )
            yield GuideError(message.origin, _MESSAGE_COLUMN, cause)
        names.setdefault(message.name, message.origin)
    seen: dict[str, tuple[GuideLine, dict[str, FieldType]]] = {}
    for checked in messages:
        rows = checked.tables[0].rows if checked.tables else {}
        for line, fields in checked.own_fields.items():
            if shape_of(line, fields) != "class":
                continue
            name = line.class_name
            if name in names:
                cause = f"the name {name} is used twice; it is a message at line {names[name].line}"
                yield line.mistake(cause, line.field_column)
            if any(x.is_faulty or x not in rows for x in all_lines([line])):
                continue  # its types are not sure
            types = {field.name: field.type for field in fields}
            first, expected = seen.setdefault(name, (line, types))
            if differing := [
                n for n in expected | types if expected.get(n) != types.get(n)
            ]:
                cause = f"the class {name} has other fields at line {first.origin.line}; they differ in {', '.join(differing)}"
                yield line.mistake(cause, line.field_column)


def check_code_lists(file: GuideFile) -> Iterator[GuideError]:
    """Yields the mistakes in the lists. Each becomes a class, so its name must be free."""
    classes: dict[str, Origin] = {}
    for message in file.messages:
        classes.setdefault(message.name, message.origin)
        for line in all_lines(message.lines):
            classes.setdefault(line.class_name, line.origin)
    if file.code_lists and "StrEnum" in classes:
        cause = "Python needs the name StrEnum for code lists; choose another for this class"
        yield GuideError(classes["StrEnum"], 1, cause)
    for code_list in file.code_lists:
        name = code_list.name
        if name in (*TAKEN_CLASSES, "StrEnum") or keyword.iskeyword(name):
            cause = f"Python needs the name {name}; choose another for this list"
            yield GuideError(code_list.origin, _LIST_COLUMN, cause)
        elif name in classes:
            cause = f"the name {name} is used twice; also at line {classes[name].line}"
            yield GuideError(code_list.origin, _LIST_COLUMN, cause)
        classes.setdefault(name, code_list.origin)
        yield from _check_codes(code_list)


def _check_codes(code_list: GuideCodeList) -> Iterator[GuideError]:
    seen: dict[str, Origin] = {}
    for code in code_list.codes:
        value = code.value
        if not (value and value.isprintable() and value == value.strip()):
            cause = f"the code {quote(value)} is empty or unprintable, or has a space at one end"
            yield GuideError(code.origin, _CODE_COLUMN, cause)
        elif value in seen:
            cause = f"the code {quote(value)} is already at line {seen[value].line}"
            yield GuideError(code.origin, _CODE_COLUMN, cause)
        seen.setdefault(value, code.origin)
