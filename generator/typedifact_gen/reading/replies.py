"""Answers each interchange in a file with a CONTRL."""

from collections.abc import Callable, Iterator
from itertools import repeat

from typedifact import EdifactError, Finding, Interchange
from typedifact.tooling import Reader
from typedifact.tooling.receiving import deliveries, references_from

from ..classes.lookup import Classes
from ..inputs import Input, ReadOptions, findings_of


def replies_to(
    item: Input,
    classes: Classes,
    options: ReadOptions,
    answer: Callable[..., Interchange],
    reference: str | None,
    findings: list[Finding],
) -> Iterator[bytes]:
    """Yields what `answer` replies to each interchange, and adds to `findings` on the way.

    References count on from `reference`, or are random without one. An interchange that
    cannot be answered gets a finding, and uses up no reference.
    """
    references = references_from(reference) if reference else repeat(reference)
    reference = next(references)
    try:
        for delivery in deliveries(
            Reader(item.source, **options), classes.registry(item)
        ):
            findings += delivery.findings
            if (
                delivery.envelope is None
                and not delivery.interchange.messages
                and delivery.rejected
            ):
                continue  # its findings say why it could not be read
            try:
                yield answer(delivery.interchange, reference=reference).serialize()
                reference = next(references)
            except EdifactError as error:
                findings += error.findings or [
                    Finding("not-answered", "error", str(error))
                ]
    except EdifactError as error:
        findings += findings_of(error)
