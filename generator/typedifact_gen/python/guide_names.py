"""Names the constants that are generated for a guide's messages and lines."""

import re

from ..guides.checked import CheckedGuide, CheckedMessage
from ..guides.tree import GuideLine, MessageGuide, all_lines
from ..naming.names import numbered


def message_key(message: MessageGuide) -> str:
    return re.sub("(?<=[a-z0-9])(?=[A-Z])", "_", message.name).lower()


def line_keys(guide: CheckedGuide) -> dict[GuideLine | str, str]:
    """Returns a unique stem for the names of each line, and of each message by its name."""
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
    """Returns the field that holds a line, or else the first that it fills."""
    return line.field or next((field.name for field in checked.own_fields[line]), "")


def line_label(checked: CheckedMessage, line: GuideLine) -> str:
    """Returns what findings call a line, such as `NAD+BY (buyer)`."""
    start = re.split(r"(?<!\?)(?:\[ *)*\{", line.text[:-1])[0].rstrip("+: ")
    if line.optional_elements and start.count("[") > start.count("]"):
        start = start.rpartition("+")[0].rstrip("+: ")
    field = field_of(checked, line)
    return f"{start} ({field})" if field else start
