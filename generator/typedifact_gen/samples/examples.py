"""Makes the example messages for the site's pages of guides."""

from collections.abc import Iterator, Sequence

from typedifact import EdifactError, GuideMessage, Message
from typedifact.guide_support import SegmentLine
from typedifact.tooling import generated_for
from typedifact.tooling.samples import guide_sample

from ..classes.lookup import classes_of_guide
from ..guides.checked import CheckedGuide
from ..inputs import Feedback
from ..model.errors import SpecError
from ..model.examples import Example, Examples
from .sampling import sample_interchange


def guide_examples(guides: Sequence[CheckedGuide], feedback: Feedback) -> Examples:
    """Returns the examples of each message. One that cannot be made is left out, with a note."""
    found = {}
    for guide in guides:
        try:
            classes = classes_of_guide(guide, feedback)
        except SpecError as error:
            feedback.note(f"the page of {guide.file.name} has no examples: {error}")
            continue
        origins = {message.name: message.origin for message in guide.file.messages}
        for cls in classes:
            found[origins[cls.__name__]] = tuple(_examples(cls, feedback))
    return found


def _examples(cls: type[GuideMessage], feedback: Feedback) -> Iterator[Example]:
    """Yields a message with every line, for the first identifier of each release."""
    guide = generated_for(cls).guide
    lines = list(_all_lines(guide.lines))
    for release in dict.fromkeys(table.release for table in guide.tables):
        table = next(table for table in guide.tables if table.release == release)
        try:
            sample = guide_sample(cls, table, full=True)
            segments = sample.segments()
            una, header, *_, trailer = _file(sample.message)
        except EdifactError as error:
            feedback.note(f"the site lacks an example in {release}, since {error}")
            continue
        texts = sample.by_line()
        by_line = {n: texts[line] for n, line in enumerate(lines) if line in texts}
        yield Example(
            table.identifier, tuple(segments), by_line, (una, header), trailer
        )


def _file(message: Message) -> list[str]:
    """Returns the lines of the message in its envelope, whose own segments are in ASCII."""
    lines = sample_interchange(message).serialize().splitlines()
    return [line.decode("latin-1") for line in lines]


def _all_lines(lines: Sequence[SegmentLine]) -> Iterator[SegmentLine]:
    for line in lines:
        yield line
        yield from _all_lines(line.children)
