"""Checks that Python can use the names of a guide's classes and fields."""

import keyword
from collections.abc import Iterator

from typedifact import GuideMessage

from ..model.errors import GuideError
from .check_fields import field_error
from .checked import CheckedMessage

TAKEN_CLASSES = frozenset({"Decimal", "GuideMessage", "GuidePart", "Literal"})
HIDDEN_BY_A_FIELD = frozenset({"to_xml", "from_xml"})
"""The methods that came after the first release, when a field could already have their name."""
ON_A_MESSAGE = (
    frozenset(n for n in dir(GuideMessage) if n[0] != "_") - HIDDEN_BY_A_FIELD
)


def check_names(checked: CheckedMessage) -> Iterator[GuideError]:
    """Yields a mistake for each name that is a keyword, or that the generated code needs."""
    message = checked.message
    classes = [(message.name, message.origin, 9)]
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
