"""Answers each interchange in a file with a CONTRL."""

from collections.abc import Iterator
from itertools import repeat

from typedifact import EdifactError, Finding, Interchange, acknowledge
from typedifact.tooling import references_from


def replies_to(
    interchanges: list[Interchange], reference: str | None, findings: list[Finding]
) -> Iterator[bytes]:
    """Yields the replies, and adds to `findings` those of each interchange.

    References count on from `reference`, or are random without one. An interchange that
    cannot be answered gets a finding, and uses up no reference.
    """
    references = references_from(reference) if reference else repeat(reference)
    reference = next(references)
    for interchange in interchanges:
        findings += interchange.findings
        try:
            yield acknowledge(interchange, reference=reference).serialize()
            reference = next(references)
        except EdifactError as error:
            findings += error.findings or [Finding("not-answered", "error", str(error))]
