"""The three ways to read and write, and all that a program could tell them apart by."""

from contextlib import ExitStack, contextmanager
from dataclasses import fields, is_dataclass
from datetime import datetime
from decimal import Decimal
from unittest.mock import patch

import typedifact
from typedifact import Message
from typedifact._engine.loading import compiled, engine
from typedifact._guides.object_reader import _steps_of
from typedifact._guides.templates import steps_for
from typedifact.support import Irregular

WAYS = ["careful", "generated", *(["compiled"] if compiled else [])]
_THOROUGH = {
    "unknown-code": "warning",
    "bad-date": "warning",
    "non-numeric-quantity": "warning",
}


def _irregular(*_):
    raise Irregular


_NO_FAST_PATH = {
    "_reading.message.parse_if_valid": lambda *_: None,
    "_reading.valid_groups.SegmentCursor._valid_groups": lambda *_: None,
    "_reading.generated_support.Cursor.segment": _irregular,
    "_reading.header_segment.header_if_valid": lambda *_: None,
    "_reading.splitting._NOT_SIMPLY_SPLIT": ("",),
    "_interchanges.envelope_writer.EnvelopeWriter._write_if_valid": lambda *_: False,
    "_writing.message.plain_of": _irregular,
    "_writing.careful_message.plain_of": _irregular,
    "_writing.careful_segment.CarefulSegmentWriter._plain_if_valid": lambda *_: None,
}
_NO_FAST_PATH |= {
    "_guides.field_writer.FieldWriter._is_valid": lambda *_: False,
    "_guides.object_reader.shortcut_for": lambda _: None,
    "_guides.object_reader._steps_of": _steps_of.__wrapped__,
    "_guides.templates._shortcut": lambda *_: lambda _: None,
    "_guides.templates._is_complete": lambda *_: False,
    "_guides.writing.steps_for": steps_for.__wrapped__,
}


@contextmanager
def way(name):
    with ExitStack() as stack:
        stack.enter_context(patch.object(engine, "is_on", name == "compiled"))
        for target, stand_in in _NO_FAST_PATH.items() if name == "careful" else ():
            stack.enter_context(patch(f"typedifact.{target}", stand_in))
        yield


def exactly(value):
    """Unlike `==`, this tells a Decimal's spelling, and one kind of str from another."""
    if isinstance(value, list | tuple):
        return [exactly(item) for item in value]
    if isinstance(value, Message):
        rest = [value.findings, value._kept or None, value._trailer, value.envelope]
        return exactly([*value._layout.fields_of(value), *rest])
    if is_dataclass(value) and not isinstance(value, typedifact.Finding):
        return type(value), exactly([getattr(value, f.name) for f in fields(value)])
    if isinstance(value, Decimal | str):
        return type(value), str(value), getattr(value, "mark", None)
    return value


def outcome(work, errors=typedifact.EdifactError):
    try:
        return exactly(work())
    except errors as error:
        return type(error), str(error), getattr(error, "findings", None)


def agreed(observe):
    """What `observe` gives, which must be the same in each way."""
    results = []
    for name in WAYS:
        with way(name):
            results.append(observe())
    for name, result in zip(WAYS[1:], results[1:]):
        for theirs, careful in zip(result, results[0], strict=True):
            assert theirs == careful, f"the {name} way differs from the careful one"
    return results[0]


def all_about(data, cls, group):
    def read(**options):
        package = cls.__module__.rsplit(".", 3)[0]
        return typedifact.read(data, [package], strict=False, **options)

    def streamed():
        stream = typedifact.stream_groups(data, cls, group, strict=False)
        return [*stream, stream.message]

    def written():
        return [
            [found.messages, found.findings, outcome(found.validate)]
            + [outcome(lambda f=found, s=s: f.serialize(s)) for s in (True, False)]
            for found in read()
        ]

    return [
        outcome(written),
        outcome(lambda: [found.findings for found in read(severity=_THOROUGH)]),
        outcome(lambda: list(typedifact.iter_segments(data, strict=False))),
        outcome(streamed),
    ]


def all_about_guide(text, cls):
    """What reading a message through a guide gives, and writing the result."""

    def read(**options):
        item = cls.parse(text, strict=False, **options)
        return [item, item.findings, all_about_object(item)]

    def converted():
        item = cls.from_message(cls.parse(text, strict=False).source, strict=False)
        return [item, item.findings]

    return [
        outcome(read),
        outcome(lambda: read(severity=_THOROUGH)),
        outcome(converted),
    ]


def all_about_object(item):
    """What writing an object of a guide gives, alone and with a decimal comma."""
    comma = typedifact.Separators(decimal=",")
    options = {"reference": "1", "prepared": datetime(2026, 1, 15), "separators": comma}
    return [
        outcome(item.serialize),
        outcome(lambda: item.serialize(strict=False)),
        outcome(item.to_message),
        outcome(item.validate),
        outcome(
            lambda: typedifact.Interchange("A", "B", [item], **options).serialize()
        ),
    ]
