"""Checks a guide's code lists, apart from the holes that use them."""

import keyword
from collections.abc import Iterator

from typedifact.tooling import quote

from ..model.errors import GuideError
from ..model.nodes import Origin
from .check_names import TAKEN_CLASSES
from .tree import GuideCodeList, GuideFile, all_lines

_NAME_COLUMN = len("codes ") + 1
_CODE_COLUMN = 3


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
        if why := _name_fault(code_list.name, classes):
            yield GuideError(code_list.origin, _NAME_COLUMN, why)
        classes.setdefault(code_list.name, code_list.origin)
        yield from _check_codes(code_list)


def _name_fault(name: str, classes: dict[str, Origin]) -> str | None:
    if name in (*TAKEN_CLASSES, "StrEnum") or keyword.iskeyword(name):
        return f"Python needs the name {name}; choose another for this list"
    if name in classes:
        return f"the name {name} is used twice; also at line {classes[name].line}"
    return None


def _check_codes(code_list: GuideCodeList) -> Iterator[GuideError]:
    seen: dict[str, Origin] = {}
    for code in code_list.codes:
        value = code.value
        if not (value and value.isprintable() and value == value.strip()):
            cause = "is empty or unprintable, or has a space at one end"
            yield GuideError(
                code.origin, _CODE_COLUMN, f"the code {quote(value)} {cause}"
            )
        elif value in seen:
            cause = f"is already at line {seen[value].line}"
            yield GuideError(
                code.origin, _CODE_COLUMN, f"the code {quote(value)} {cause}"
            )
        seen.setdefault(value, code.origin)
