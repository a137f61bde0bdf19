"""Imports a document: reads its tables, places them, builds a guide and checks that."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from typedifact.tooling import MessageIdentifier, counted

from ..assemble.sources import releases_for
from ..authoring.code_lists import with_code_lists
from ..authoring.naming import message_name, with_names
from ..guides.checked import CheckedGuide, MessageTable
from ..guides.checker import check_guide
from ..guides.printer import print_guide
from ..guides.reader import read_guide
from ..guides.tree import UNPRINTED, GuideFile, GuideLine, MessageGuide, all_lines
from ..model.errors import Mistakes, RequestError
from ..model.nodes import ENVELOPE_TAGS
from ..model.releases import is_official
from .checking import ExampleChecker, overview_reviews
from .documents import open_document
from .identifiers import association_codes
from .lines import LineBuilder, Source
from .model import Contents, Example, Review, SegmentTable
from .pages import DocumentError
from .placing import PlacedTable, place_tables
from .ranges import all_tables, settle_usages

_ENVELOPE = ENVELOPE_TAGS | {"UNH"}
_FEWEST_TABLES = 2
_MOST_REPAIRS = 20


class ImportedGuide(NamedTuple):
    """Holds the text of an imported guide, and how well it agrees with its document."""

    text: str
    identifier: str
    segments: int
    examples: int
    fitting_examples: int
    reviews: int

    def summary(self) -> str:
        fit = f"{self.fitting_examples} of {counted(self.examples, 'example')} fit"
        parts = [
            f"{self.identifier}, {counted(self.segments, 'segment')}",
            fit if self.examples else "it has no examples",
            f"{counted(self.reviews, 'place')} to review",
        ]
        return "; ".join(parts)


@dataclass
class _Message:
    """Holds the tables of one message of a document, and the doubts about it as a whole."""

    header: SegmentTable | None
    tables: list[SegmentTable]
    top: list[PlacedTable]
    reviews: list[Review]


def import_guide(
    path: Path,
    specs: Sequence[Path] = (),
    *,
    name: str | None = None,
    identifier: str | None = None,
    progress: Callable[[int, int], None] = lambda *_: None,
) -> ImportedGuide:
    """Imports a published guide. `identifier` takes the place of the one that it states.

    Raises:
        DocumentError: If it cannot be read, or too little of it was understood.
        RequestError: If no source has the table of its message.
    """
    try:
        document = open_document(path, progress)
        stated = identifier or document.identifier
        if stated is None:
            raise DocumentError(
                "it names no EDIFACT message with its release; if it is a guide to one, give that as in --message ORDERS:D:96A:UN"
            )
        table = _message_table(stated, specs)
        importer = _Importer(document.contents(table), table, document.unit)
        return importer.run(name or message_name(table.table), path.stem)
    except RecursionError:
        raise DocumentError(f"{path}: it is nested too deeply") from None
    except (DocumentError, RequestError) as error:
        raise type(error)(f"{path}: {error}") from None


def _message_table(identifier: str, specs: Sequence[Path]) -> MessageTable:
    """Returns the UN's table of a message, which the reading of a document rests on."""
    try:
        return MessageTable(identifier, releases_for([identifier], specs)[identifier])
    except RequestError:
        if specs or is_official(MessageIdentifier.parse(identifier).directory):
            raise
    cure = "describe the message in the table format, and give that file with --spec"
    raise DocumentError(f"{identifier} is in no UN directory; {cure}")


class _Importer:
    """Builds the guide for the contents of one document."""

    def __init__(self, contents: Contents, table: MessageTable, unit: str) -> None:
        self._contents = contents
        self._table = table
        self._unit = unit
        self._messages = [self._placed(*run) for run in _runs(contents.tables)]
        self._sources: list[Source] = []
        """The source of each line of the guide, in the order in which they are printed."""

    def _placed(
        self, header: SegmentTable | None, tables: list[SegmentTable]
    ) -> _Message:
        top, unplaced = place_tables(tables, self._table.table)
        settle_usages(top, self._contents.group_usages)
        where = f"{self._table.release.name} {self._table.table.id}"
        reviews = [
            Review(
                table.page, f"{table.tag} has no place here in {where}, and is left out"
            )
            for table in unplaced
            if table.usage.status != "unused"
        ]
        return _Message(header, tables, top, reviews)

    def run(self, name: str, source: str) -> ImportedGuide:
        tables = [table for message in self._messages for table in message.tables]
        placed = sum(1 for m in self._messages for _ in all_tables(m.top))
        _refuse_if_too_few(self._contents, tables, placed, self._table.identifier)
        file, checked = self._without_mistakes(name)
        examples = [
            e for table in tables for e in table.examples
        ] + self._contents.stray_examples
        fitting = set(self._fitting_examples(checked))
        fits = sum(example in fitting for example in examples)
        if len(examples) >= 6 and fits < len(examples) / 2:
            raise _too_little(
                f"only {fits} of its {len(examples)} examples fit what was read"
            )
        reviews = self._messages[0].reviews
        reviews += overview_reviews(self._contents.overview, self._contents.tables)
        reviews += [
            Review(e.page, f"the example {e.text}' has no table")
            for e in self._contents.stray_examples
        ]
        file = self._with_comments(file, source)
        lines = [line for message in file.messages for line in all_lines(message.lines)]
        comments = [c for message in file.messages for c in message.comments]
        comments += [comment for line in lines for comment in line.comments]
        return ImportedGuide(
            print_guide(file),
            file.messages[0].identifiers[0],
            placed,
            len(examples),
            fits,
            sum(comment.startswith("review:") for comment in comments),
        )

    def _without_mistakes(self, name: str) -> tuple[GuideFile, CheckedGuide]:
        """Builds the guide, and leaves out each line that would keep it from generating."""
        for _ in range(_MOST_REPAIRS):
            built = self._built(name)
            mistakes = Mistakes()
            file = read_guide(print_guide(built), built.name, mistakes)
            ids = [id for message in file.messages for id in message.identifiers]
            checked = check_guide(
                file, dict.fromkeys(ids, self._table.release), mistakes
            )
            if not mistakes:
                return built, checked
            sources = iter(self._sources)
            causes = {mistake.line: mistake.cause for mistake in reversed([*mistakes])}
            for own, message in zip(self._messages, file.messages):
                for line, (table, _) in zip(all_lines(message.lines), sources):
                    if cause := causes.get(line.origin.line):
                        table.usage.status = "unused"
                        own.header = None if table is own.header else own.header
                        own.reviews.append(
                            Review(table.page, f"{table.tag} is left out: {cause}")
                        )
        raise _too_little(f"no valid guide came of it: {next(iter(causes.values()))}")

    def _built(self, name: str) -> GuideFile:
        unnamed = []
        self._sources = []
        for own in self._messages:
            builder = LineBuilder(self._table, own.tables[0].page)
            lines = builder.lines(own.header, own.top)
            self._sources += [builder.sources[line] for line in all_lines(lines)]
            description = " ".join(_envelope_rules(self._contents.tables, self._unit))
            unnamed.append(
                MessageGuide(
                    name,
                    self._identifiers(own),
                    False,
                    lines,
                    origin=UNPRINTED,
                    description=description,
                )
            )
        named = with_names(unnamed, [[self._table]] * len(unnamed))
        all_named = [line for message in named for line in all_lines(message.lines)]
        lists = {
            line: source.code_lists for line, source in zip(all_named, self._sources)
        }
        return with_code_lists(
            GuideFile("imported", tuple(named), version=2, origin=UNPRINTED), lists
        )

    def _identifiers(self, message: _Message) -> tuple[str, ...]:
        stated = MessageIdentifier.parse(self._table.identifier)
        if stated.association or message.header is None:
            return (str(stated),)
        codes = association_codes(message.header)
        return tuple(str(stated._replace(association=code)) for code in codes)

    def _fitting_examples(self, checked: CheckedGuide) -> Iterator[Example]:
        """Yields the examples that the guide accepts, and notes why it refuses each other."""
        sources = iter(self._sources)
        for message in checked.messages:
            checker = ExampleChecker(message)
            for line, (table, _) in zip(all_lines(message.message.lines), sources):
                if line.tag == "UNH":
                    continue
                for example in table.examples:
                    fault = checker.fault_in(example, line)
                    fits = fault is None or checker.fits_elsewhere(example)
                    if fault:
                        how = "fits only another line" if fits else "does not fit"
                        table.review(
                            f"the example {example.text}' {how}: {fault}", example.page
                        )
                    if fits:
                        yield example

    def _with_comments(self, file: GuideFile, source: str) -> GuideFile:
        """Adds each line's page, and the places to review."""
        sources = iter(self._sources)

        def comments(reviews: Sequence[Review]) -> tuple[str, ...]:
            return tuple(
                f"review: {self._unit} {page}: {text}" for page, text in sorted(reviews)
            )

        def visit(line: GuideLine) -> GuideLine:
            table = next(sources).table
            own = replace(
                line,
                comments=comments(table.reviews),
                remark=f"{self._unit} {table.page}",
            )
            return replace(own, children=tuple(map(visit, line.children)))

        messages = tuple(
            replace(
                message,
                comments=comments(own.reviews),
                lines=tuple(map(visit, message.lines)),
            )
            for own, message in zip(self._messages, file.messages)
        )
        heading = f"Imported from {source}. Check it against that document before you rely on it."
        return replace(file, messages=messages, comments=(heading,))


def _runs(
    tables: Sequence[SegmentTable],
) -> list[tuple[SegmentTable | None, list[SegmentTable]]]:
    """Returns the header and the other tables of each message that a document describes.

    What stands outside UNH and UNT is an appendix, unless the document has no such tables.
    """
    runs: list[tuple[SegmentTable | None, list[SegmentTable]]] = [(None, [])]
    for table in tables:
        if table.tag in ("UNH", "UNT"):
            runs.append((table if table.tag == "UNH" else None, []))
        elif table.tag not in _ENVELOPE:
            runs[-1][1].append(table)
    longest = max(runs, key=lambda run: len(run[1]))
    whole = [
        run
        for run in runs
        if run[0] and len(run[1]) >= max(_FEWEST_TABLES, len(longest[1]) / 4)
    ]
    return whole or [longest]


def _envelope_rules(tables: Sequence[SegmentTable], unit: str) -> Iterator[str]:
    """Yields what a document says of UNB and UNG, which a guide cannot check."""
    for tag in ("UNB", "UNG"):
        rows = next((table.rows for table in tables if table.tag == tag), [])
        rules = []
        for row in rows:
            if row.id.isdigit() and row.status != "unused":
                codes = f" ({', '.join(row.codes)})" if row.codes else ""
                rules.append(f"{row.id} {row.status}".strip() + codes)
        if rules:
            yield f"The document also has rules for {tag}, which are not checked: {'; '.join(rules)}."


def _refuse_if_too_few(
    contents: Contents, tables: Sequence[SegmentTable], placed: int, identifier: str
) -> None:
    """Raises if what was read can only be a fragment of the document's guide."""
    rows = [row for table in tables for row in table.rows if row.status != "unused"]
    lost = sum(row.at is None for row in rows)
    found = {table.tag for table in contents.tables}
    listed = {entry.tag for entry in contents.overview} - _ENVELOPE
    shown = {example.text[:3] for example in contents.stray_examples} | found
    if placed < _FEWEST_TABLES:
        raise _too_little(
            f"it has {'only one' if placed else 'no'} segment table of {identifier}"
        )
    if placed < 0.75 * len(tables):
        raise _too_little(
            f"only {placed} of its {len(tables)} segment tables fit {identifier}"
        )
    if lost > len(rows) / 4:
        raise _too_little(
            f"{lost} of its {len(rows)} rows fit no segment of {identifier}"
        )
    for named, what in ((listed, "its overview lists"), (shown, "it has examples of")):
        if len(named - found) > max(1, len(named) / 3):
            raise _too_little(
                f"{what} {', '.join(sorted(named - found))}, whose tables were not found"
            )


def _too_little(why: str) -> DocumentError:
    return DocumentError(f"too little was understood to make a guide: {why}")
