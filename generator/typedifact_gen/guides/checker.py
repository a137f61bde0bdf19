"""Checks a guide against the tables of its identifiers."""

from collections.abc import Mapping

from ..model.errors import Mistakes
from ..model.nodes import Release
from .check_fields import FieldCollector
from .check_names import check_classes, check_code_lists, check_names
from .check_rows import place
from .check_values import check_values
from .checked import CheckedGuide, CheckedMessage, MessageTable
from .tree import GuideFile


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
        tables = []
        for id in (id for id in message.identifiers if id in releases):
            table = MessageTable(id, releases[id], code_lists=code_lists)
            tables.append(place(message, table, mistakes))
            mistakes.add(*check_values(message, tables[-1], file.version))
        collector = FieldCollector(tables, mistakes)
        fields = collector.scope(message.lines, None)
        own_fields = collector.own_fields
        checked.append(CheckedMessage(message, tuple(tables), fields, own_fields))
        mistakes.add(*check_names(checked[-1]))
    mistakes.add(*check_classes(checked))
    return CheckedGuide(file, tuple(checked))
