"""A guide's objects for the commands: read from a file, or made from JSON."""

from collections.abc import Callable, Iterator, Sequence

from typedifact import (
    EdifactError,
    Finding,
    GuideMessage,
    JsonError,
    Message,
    RawMessage,
)
from typedifact.tooling import (
    Frame,
    GuideData,
    Reader,
    errors_in,
    read_pieces,
)
from typedifact_gen.model.errors import RequestError, suggestion

from ..arguments.inputs import Input
from ..arguments.options import Reading
from ..classes.finding import Classes
from ..classes.registry import CommandRegistry
from ..console.findings import findings_of


class _Remembering(CommandRegistry):
    last: GuideData | None = None

    def build(self, reader: Reader, frame: Frame) -> Message | RawMessage:
        message, self.last = self.read(reader, frame)
        return message


def objects_in(
    item: Input, classes: Classes, options: Reading, report: Callable[[Finding], object]
) -> Iterator[GuideMessage]:
    """Each message whose fields can have their types, whatever else is wrong with it."""
    registry = _Remembering(
        classes.packages, classes.guide_classes(), classes.invocation, item
    )
    try:
        for piece in read_pieces(Reader(item.source, **options), registry):
            if isinstance(piece, Finding):
                report(piece)
            elif isinstance(piece, Message | RawMessage):
                for finding in piece.findings:
                    report(finding)
                if isinstance(registry.last, GuideMessage):
                    yield registry.last
                elif registry.guide_for(piece.identifier) and not errors_in(
                    piece.findings
                ):
                    # A severity can hide why, but not that a message is missing from the output.
                    report(
                        Finding(
                            "bad-value",
                            "error",
                            f"message {piece.reference} is left out: a field cannot have its type",
                        )
                    )
    except (EdifactError, OSError) as error:
        if isinstance(error, BrokenPipeError):
            raise
        for finding in findings_of(error):
            report(finding)


def named(
    guides: Sequence[type[GuideMessage]], name: str | None
) -> list[type[GuideMessage]]:
    """The class that --name asks for, or all of them."""
    found = [cls for cls in guides if name in (None, cls.__name__)]
    if not found:
        known = [cls.__name__ for cls in guides]
        raise RequestError(
            f"the guide has no message class {name}{suggestion(str(name), known) or '.'} It has {', '.join(known)}"
        )
    return found


def object_from(
    value: object, guides: Sequence[type[GuideMessage]], place: str
) -> GuideMessage:
    """JSON names no class, so it takes the one class that it fits."""
    if not isinstance(value, dict):
        raise JsonError(f"{place}expected a JSON object with a message's fields")
    fitting, refusals = [], []
    for cls in guides:
        try:
            fitting.append(cls.from_dict(value))
        except JsonError as refusal:
            refusals.append(f"as {cls.__name__}: {refusal}")
    if not fitting:
        raise JsonError(place + "; ".join(refusals))
    if fitting[1:]:
        raise JsonError(
            f"{place}this fits {' and '.join(type(item).__name__ for item in fitting)}; choose with --name"
        )
    return fitting[0]
