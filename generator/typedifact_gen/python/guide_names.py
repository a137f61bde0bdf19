"""The Python names of a guide's package, and of its lines."""

import re

from ..model.guides import (
    CheckedGuide,
    CheckedMessage,
    GuideLine,
    MessageGuide,
    all_lines,
)
from .names import numbered


def message_key(message: MessageGuide) -> str:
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
