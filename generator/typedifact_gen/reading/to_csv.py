"""Lays the accepted messages of a guide out as the rows of one table."""

from collections.abc import Iterator
from typing import NamedTuple

from typedifact import Finding, Message, RawMessage, UsageError
from typedifact.tooling.guides import columns_of, rows_at
from typedifact.tooling.receiving import from_accepted

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions
from ..model.errors import RequestError
from .file_report import FileReport
from .guided import GuidedFile

_ENVELOPE_COLUMNS = ("file", "sender", "recipient", "interchange", "message", "test")


class MessageRows(NamedTuple):
    """Holds the rows of one message in a table."""

    class_name: str
    columns: list[str] | None
    """None if its class lacks the path of the rows."""
    rows: list[list[object]]


class CsvTable:
    """Makes a row for each item at `path`. With `envelope`, each starts with where it came from."""

    def __init__(
        self, classes: Classes, path: str, decimal: str, envelope: bool
    ) -> None:
        self._classes = classes
        self._path = path
        self._decimal = decimal
        self._first = _ENVELOPE_COLUMNS if envelope else ()
        self.columns: dict[type, list[str]] = {}
        """The columns for each class that has the path."""
        refusals = []
        guides: list[type] = [*classes.guide_classes()]
        for cls in guides:
            try:
                self.columns[cls] = [*self._first, *columns_of(cls, path, self._first)]
            except UsageError as refusal:
                refusals.append(str(refusal))
        if not self.columns:
            raise RequestError("\n".join(refusals))

    def accepted_rows(
        self, item: Input, options: ReadOptions, report: FileReport
    ) -> Iterator[MessageRows]:
        """Yields the rows of each message in a file that is accepted."""
        file = GuidedFile(item, self._classes, options, report)

        def rows_of(message: Message | RawMessage) -> MessageRows | None:
            found = file.object_of(message)
            if found is None:
                return None
            columns = self.columns.get(type(found))
            first = _origin(item, message) if self._first else []
            rows = rows_at(found, self._path, self._decimal) if columns else []
            values = [[*first, *row.values()] for row in rows]
            return MessageRows(type(found).__name__, columns, values)

        with report.catching():
            for result in from_accepted(file.events(), rows_of):
                if isinstance(result, Finding):
                    report.findings.append(result)
                    continue
                if result.columns and not result.rows:
                    report.left_out["message", f"there is no item at {self._path}"] += 1
                yield result


def _origin(item: Input, message: Message | RawMessage) -> list[object]:
    """Returns the values of the envelope's columns. A bare message has only two of them."""
    envelope = message.envelope
    if envelope is None:
        return [item.name, None, None, None, message.reference, None]
    parties = envelope.sender.identification, envelope.recipient.identification
    return [item.name, *parties, envelope.reference, message.reference, envelope.test]
