"""The Python names of a guide's package, and of its lines."""

import keyword
import re

from typedifact import GuideMessage

from ..assemble.guide_fields import field_error
from ..model.errors import guide_error
from ..model.guides import (
    CheckedGuide,
    CheckedMessage,
    GuidedMessage,
    GuideLine,
    all_lines,
)
from .names import numbered, package, snake_case

_TAKEN_CLASSES = frozenset({"Decimal", "GuideMessage", "GuidePart", "Literal"})
_ON_A_MESSAGE = frozenset(name for name in dir(GuideMessage) if name[0] != "_")


def guide_package(name: str) -> str:
    return package(snake_case(name, "guide"))


def message_key(message: GuidedMessage) -> str:
    return re.sub("(?<=[a-z0-9])(?=[A-Z])", "_", message.name).lower()


def line_keys(guide: CheckedGuide) -> dict[GuideLine | str, str]:
    """For each message by name, and each line: what its constant and functions are named after."""
    stems: dict[GuideLine | str, str] = {
        m.message.name: message_key(m.message) for m in guide.messages
    }
    for checked in guide.messages:
        for line in all_lines(checked.message.lines):
            stems[line] = (
                f"{stems[checked.message.name]}_{(field_of(checked, line) or line.tag).lower()}"
            )
    return dict(zip(stems, numbered(stems.values())))


def field_of(checked: CheckedMessage, line: GuideLine) -> str:
    return line.field or next((field.name for field in checked.own_fields[line]), "")


def line_label(checked: CheckedMessage, line: GuideLine) -> str:
    """How findings speak of it: `NAD+BY (buyer)`."""
    start, field = re.split(r"(?<!\?)\{", line.text[:-1])[0].rstrip("+: "), field_of(
        checked, line
    )
    return f"{start} ({field})" if field else start


def check_names(guide: CheckedGuide) -> None:
    for checked in guide.messages:
        message = checked.message
        classes = [(message.name, message.origin, 9)]
        classes += [
            (line.cls, line.origin, line.field_column) for line in checked.own_fields
        ]
        for name, origin, column in classes:
            if name in _TAKEN_CLASSES or keyword.iskeyword(name):
                raise guide_error(
                    origin,
                    column,
                    f"Python needs the name {name}; choose another for this class",
                )
        for field in (
            *checked.fields,
            *(f for fields in checked.own_fields.values() for f in fields),
        ):
            if keyword.iskeyword(field.name):
                raise field_error(
                    field,
                    f"{field.name} is a keyword of Python; choose another name, such as {field.name}_",
                )
            if hasattr(type, field.name):  # a dataclass would take it for the default
                raise field_error(
                    field, f"Python needs the name {field.name}; choose another"
                )
        for field in checked.fields:
            if field.name in _ON_A_MESSAGE:
                raise field_error(
                    field,
                    f"every message has {field.name} already; choose another name, such as {field.name}_",
                )
