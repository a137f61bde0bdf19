"""Finds the class of a guide that the command `sample` is asked for, and makes its message."""

from collections.abc import Sequence

from typedifact import GuideMessage, Message, UsageError
from typedifact.guide_support import Table
from typedifact.tooling import generated_for
from typedifact.tooling.samples import guide_sample

from ..model.errors import RequestError, suggestion


def _class_and_table(
    guides: Sequence[type[GuideMessage]], name: str, release: str | None
) -> tuple[type[GuideMessage], Table]:
    """Returns the first class of this name or message type that has the release, and its table."""
    refusal = None
    for cls in sorted(guides, key=lambda cls: cls.__name__ != name):
        guide = generated_for(cls).guide
        if name.upper() in (cls.__name__.upper(), guide.type):
            try:
                return cls, guide.table_named(release)
            except UsageError as error:
                refusal = str(error)
    types = sorted({generated_for(cls).guide.type for cls in guides})
    classes = ", ".join(cls.__name__ for cls in guides)
    known = f"It has {', '.join(types)}, as the classes {classes}"
    raise RequestError(
        refusal
        or f"the guide has no message {name}{suggestion(name.upper(), types) or '.'} {known}"
    )


def guided_sample(
    guides: Sequence[type[GuideMessage]], name: str, release: str | None, full: bool
) -> Message:
    """Returns the sample of the class with this name or message type."""
    cls, table = _class_and_table(guides, name, release)
    return guide_sample(cls, table, full).message
