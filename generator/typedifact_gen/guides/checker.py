"""Checks a guide against the tables of its identifiers."""

from collections.abc import Iterator, Mapping

from typedifact.tooling import MessageIdentifier

from ..model.errors import GuideError, Mistakes
from ..model.nodes import Release
from .check_code_lists import check_code_lists
from .check_fields import check_classes, check_message
from .check_names import check_names
from .check_rows import place
from .check_values import check_values
from .checked import CheckedGuide, MessageTable
from .tree import GuideFile, MessageGuide


def check_guide(
    file: GuideFile, releases: Mapping[str, Release], mistakes: Mistakes
) -> CheckedGuide:
    """Places a guide's lines and settles its fields. `releases` has that of each identifier.

    The result may be used only if no mistake was found.
    """
    mistakes.add(*check_code_lists(file))
    code_lists = {own.name: own for own in reversed(file.code_lists)}
    checked = []
    for message in file.messages:
        tables = [
            place(
                message, MessageTable(id, releases[id], code_lists=code_lists), mistakes
            )
            for id in message.identifiers
            if id in releases
        ]
        for placed in tables:
            mistakes.add(*_check_identifier(message, placed))
            mistakes.add(*check_values(message, placed, file.version))
        checked.append(check_message(message, tables, mistakes))
        mistakes.add(*check_names(checked[-1]))
    mistakes.add(*check_classes(checked))
    return CheckedGuide(file, tuple(checked))


def _check_identifier(
    message: MessageGuide, table: MessageTable
) -> Iterator[GuideError]:
    """Yields a mistake if an identifier leaves out an agency that its table has."""
    own = table.table.identifier
    if (
        MessageIdentifier.parse(table.identifier).agency
        != MessageIdentifier.parse(own).agency
    ):
        cause = f"{table.identifier} is not the whole identifier, which is {own}"
        yield GuideError(message.origin, 1, cause)
