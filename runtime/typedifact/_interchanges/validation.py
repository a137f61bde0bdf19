"""Validates an interchange by writing it, and keeping the findings instead of the bytes."""

import io

from .._guides.writing import GuideWriter
from .._messages.message import AnyMessage
from .._syntax.findings import Finding
from .._syntax.policy import Policy
from .._writing.message import validate as validate_message
from .._writing.segment_buffer import SegmentBuffer
from .contents import InterchangeData
from .envelope_writer import EnvelopeWriter


class _Validator(EnvelopeWriter):
    """Collects the findings of everything that it is asked to write."""

    _collects_findings = True

    def __init__(self, interchange: InterchangeData, policy: Policy) -> None:
        super().__init__(interchange, io.BytesIO(), strict=False, policy=policy)
        self.findings: list[Finding] = []

    def _write_buffer(self, buffer: SegmentBuffer) -> None:
        self.findings += buffer.findings.result()

    def _write_message(self, message: AnyMessage) -> None:
        self.findings += validate_message(message, self._policy, self.output.target)

    def _write_guided(self, message: GuideWriter) -> None:
        self.findings += message.findings(self._policy, self.output.target)


def validate(interchange: InterchangeData, policy: Policy) -> list[Finding]:
    """Implements `Interchange.validate`."""
    validator = _Validator(interchange, policy)
    validator.begin()
    validator.end()
    return validator.findings
