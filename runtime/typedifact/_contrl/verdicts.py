"""Decides which messages are accepted. `receive`, CONTRL and every command ask here.

A message is accepted if it has no error, and neither its group nor its interchange is
rejected. An envelope is rejected by an error of its own, and by a faulty content that a
CONTRL could not name.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

from .._interchanges.contents import Container, FunctionalGroup, InterchangeData
from .._interchanges.events import (
    ContainerEnd,
    ContainerStart,
    InterchangeEvent,
    is_about_package,
)
from .._messages.message import AnyMessage
from .._syntax.errors import UnreadableError
from .._syntax.findings import Finding, counted, errors_in
from .._syntax.limits import DEFAULT_LIMITS
from .._syntax.raw import BinaryObject, RawSegment
from ..headers import UNB
from .subjects import Subjects, is_contrl, syntax_version

INTERCHANGE = 0
"""The number that stands for the interchange. Its groups are numbered from 1."""

_UNNAMED = Finding(
    "missing-value",
    "error",
    "a faulty message or group lacks the values that name it, so all beside it is rejected too",
)


@dataclass
class Verdicts:
    """Says what is accepted in one interchange."""

    reference: str | None = None
    errors: dict[int, list[Finding]] = field(default_factory=dict)
    """The errors that reject the interchange or a group as a whole, by its number."""
    further: int = 0
    """How many messages are rejected although they have no error of their own."""

    def reasons(self, findings: Iterable[Finding], group: int) -> list[Finding]:
        """Returns the errors that reject a message with these findings; none if it is accepted."""
        around = self.errors.get(INTERCHANGE) or self.errors.get(group, [])
        return [*errors_in(findings), *around]

    def summary(self) -> str:
        """Says how many further messages the envelopes reject."""
        where = f" of interchange {self.reference!r}" if self.reference else ""
        return f"an error in its envelope rejects {counted(self.further, 'further message')}{where}"


class Judge:
    """Follows the events of a source, and gives the verdicts at the end of each interchange.

    It holds no message, so it serves a source of any size. `subjects` are those of the
    CONTRL that will answer, if that is not the usual one.
    """

    def __init__(self, subjects: Subjects | None = None) -> None:
        self._given_subjects = subjects
        self._reset()

    def _reset(self) -> None:
        self.group = INTERCHANGE
        """The number of the open group."""
        self._groups = 0
        self._interchange: InterchangeData | None = None
        self._open_group: FunctionalGroup | None = None
        self._package: BinaryObject | None = None
        self._errors: dict[int, list[Finding]] = {}
        self._cuts: list[Finding] = []
        self._has_trailer = False
        self._without_errors: Counter[int] = Counter()

    def follow(
        self, events: Iterable[InterchangeEvent]
    ) -> Iterator[InterchangeEvent | Verdicts]:
        """Yields each event, and the verdicts after each interchange, even one that breaks off."""
        try:
            for event in events:
                yield event
                if verdicts := self.add(event):
                    yield verdicts
        except UnreadableError as error:
            self.group = INTERCHANGE
            for finding in error.findings:
                self.add(finding)
            yield self._verdicts()
            raise

    def add(self, event: InterchangeEvent) -> Verdicts | None:
        """Takes the next event, and returns the verdicts if it ends an interchange."""
        if isinstance(event, AnyMessage):
            self._add_message(event)
        elif isinstance(event, ContainerStart):
            self._start(event.envelope)
        elif isinstance(event, ContainerEnd):
            if not isinstance(event.envelope, FunctionalGroup):
                return self._verdicts()
            self._end_group()
        elif isinstance(event, Finding) and event.severity == "error":
            self._add_error(event)
        elif isinstance(event, BinaryObject):
            self._package = event
        elif isinstance(event, RawSegment) and event.tag in ("UNE", "UNZ", "UIZ"):
            self._has_trailer = True
        return None

    def _start(self, envelope: Container) -> None:
        self._package = None
        if isinstance(envelope, InterchangeData):
            self._interchange = envelope
        elif isinstance(envelope, FunctionalGroup):
            self._groups += 1
            self.group = self._groups
            self._open_group = envelope

    def _end_group(self) -> None:
        if self.group in self._errors:
            self._check_group_name()
        else:
            self._without_errors[INTERCHANGE] += self._without_errors.pop(self.group, 0)
        self.group = INTERCHANGE
        self._open_group = None

    def _add_message(self, message: AnyMessage) -> None:
        errors = errors_in(message.findings)
        if not errors:
            self._without_errors[self.group] += 1
            return
        self._cuts += [error for error in errors if error.code == "truncated"]
        if not is_contrl(message) and (subjects := self._subjects()):
            if subjects.of_message(message) is None:
                self._reject(self.group, _UNNAMED)
            self._check_group_name()

    def _add_error(self, error: Finding) -> None:
        if error.code == "truncated":
            self._cuts.append(error)
        elif self._package and is_about_package(error):
            subjects = self._subjects()
            if subjects and subjects.of_package(self._package) is None:
                self._reject(self.group, error)
            self._check_group_name()
        else:
            self._reject(self.group, error)

    def _check_group_name(self) -> None:
        """Rejects the interchange if a CONTRL cannot name the open group, which has a fault."""
        subjects = self._subjects() if self._open_group else None
        if subjects and self._open_group and not subjects.of_envelope(self._open_group):
            self._reject(INTERCHANGE, _UNNAMED)

    def _reject(self, envelope: int, error: Finding) -> None:
        errors = self._errors.setdefault(envelope, [])
        if len(errors) <= DEFAULT_LIMITS.findings and error not in errors[-1:]:
            errors.append(error)

    def _subjects(self) -> Subjects | None:
        """Returns what names the contents in a CONTRL; None if there can be no CONTRL."""
        if not (self._interchange and isinstance(self._interchange.header, UNB)):
            return None
        return self._given_subjects or Subjects(syntax_version(self._interchange))

    def _verdicts(self) -> Verdicts:
        """Ends the interchange, and returns its verdicts."""
        errors = {
            number: [e for e in own if e is not _UNNAMED] or [_UNNAMED]
            for number, own in self._errors.items()
        }
        # Wherever the input was cut, the interchange has lost its trailer.
        if self._cuts:
            errors[INTERCHANGE] = self._cuts
        if not self._was_envelope_meant():
            errors.pop(INTERCHANGE, None)
        reference = self._interchange.reference if self._interchange else None
        verdicts = Verdicts(reference, errors)
        for group, count in self._without_errors.items():
            if verdicts.reasons((), group):
                verdicts.further += count
        self._reset()
        return verdicts

    def _was_envelope_meant(self) -> bool:
        """Says whether there is a header, or a UNA, a group or a trailer to show that one was lost."""
        interchange = self._interchange
        has_start = interchange and (interchange.header or interchange.una)
        return bool(has_start or self._groups or self._has_trailer)


def verdicts_on(
    interchange: InterchangeData, subjects: Subjects | None = None
) -> Verdicts:
    """Returns the verdicts on an interchange that has been read."""
    if not errors_in(interchange.findings):
        return Verdicts(interchange.reference)
    *_, verdicts = Judge(subjects).follow(_events_of(interchange))
    assert isinstance(verdicts, Verdicts)
    return verdicts


def package_findings(package: BinaryObject) -> list[Finding]:
    return package.segments[0].findings if package.segments else []


def _events_of(envelope: Container) -> Iterator[InterchangeEvent]:
    """Yields the events from which an interchange or a group was built."""
    yield ContainerStart(envelope)
    on_packages = {id(f) for one in envelope.objects for f in package_findings(one)}
    yield from (f for f in envelope._findings if id(f) not in on_packages)
    for content in envelope._contents():
        if isinstance(content, FunctionalGroup):
            yield from _events_of(content)
            continue
        yield content
        if isinstance(content, BinaryObject):
            yield from package_findings(content)
    yield ContainerEnd(envelope)


def noting_rejections(
    events: Iterable[InterchangeEvent], note: Callable[[str], object]
) -> Iterator[InterchangeEvent]:
    """Passes events on, and notes the rejected messages that have no error to show for it."""
    for event in Judge().follow(events):
        if not isinstance(event, Verdicts):
            yield event
        elif event.further:
            note(event.summary())
