"""Prepares the statements of a guide's `lines.py`, which describes it to the runtime."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from typedifact.guide_support import Codes, Ignored, SegmentLine, Total
from typedifact.tooling.guides import Kind, Slot

from ..guides.tree import GuideCodeList, GuideLine
from .guide_binding import BoundMessage
from .text import literal

Keys = Mapping[GuideLine | str, str]


class CallView(NamedTuple):
    """Holds a statement `NAME = function(arguments)`, and the comment above it."""

    comment: str
    name: str
    function: str
    arguments: list[str]


def list_call(code_list: GuideCodeList) -> CallView:
    """Returns the statement for a code list."""
    name = code_list.name
    kind = code_list.kind()
    names = "".join(
        f"{literal(code)}: {literal(text)}, " for code, text in kind.names.items()
    )
    arguments = [literal(name), f"{{{names}}}", *[f"model.{name}"] * bool(kind.codes)]
    return CallView(
        f"codes {name}", _list_constant(name), type(kind).__name__, arguments
    )


def line_calls(bound: BoundMessage, keys: Keys) -> Iterator[CallView]:
    """Yields the statement for each line of a message, and then that for the message."""
    for source, line in bound.lines.items():
        arguments = _line_arguments(line, [keys[x].upper() for x in source.children])
        yield CallView(
            _comment_on(source), keys[source].upper(), "SegmentLine", arguments
        )
    message = bound.checked.message
    arguments = [
        "_PACKAGE",
        *(f"Table({', '.join(map(literal, table))})" for table in bound.guide.tables),
        f"lines=[{', '.join(keys[line].upper() for line in message.lines)}]",
        *["is_open=True"] * message.is_open,
    ]
    name = message.name
    yield CallView(f"message {name}", keys[name].upper(), "Guide", arguments)


def _comment_on(line: GuideLine) -> str:
    """Returns a line's text in a form that is safe in a comment."""
    return literal(line.text)[1:-1]


def _line_arguments(line: SegmentLine, children: list[str]) -> list[str]:
    rows = ", ".join(f"{literal(k)}: {literal(v)}" for k, v in line.rows.items())
    options = {
        f"min_occurs={line.min_occurs}": line.min_occurs != 1,
        f"max_occurs={line.max_occurs}": line.max_occurs != 1,
        f"shape={literal(line.shape)}": line.shape != "flat",
        f"field={literal(line.field)}": line.shape != "flat",
        "needed=True": line.needed,
        f"children=[{', '.join(children)}]": bool(children),
        f"bracketed={list(line.bracketed)}": bool(line.bracketed),
    }
    return [
        literal(line.label),
        *map(_slot_call, line.slots),
        f"rows={{{rows}}}",
        *(text for text, is_needed in options.items() if is_needed),
    ]


def _slot_call(slot: Slot) -> str:
    if isinstance(slot, Ignored):
        arguments = []
    elif isinstance(slot, Total):
        arguments = [literal(slot.function), literal(slot.path)]
    elif isinstance(slot, Codes):
        arguments = [*map(literal, slot.codes)]
        arguments += [f"release={literal(slot.release)}"] if slot.release else []
        arguments += ["optional=True"] * slot.optional
    else:
        arguments = [literal(slot.name), _kind_call(slot.kind)]
        arguments += ["optional=True"] * slot.optional
        arguments += ["needed=False"] * (not (slot.optional or slot.needed))
    return f"{type(slot).__name__}({', '.join([*map(str, slot.at), *arguments])})"


def _list_constant(name: str) -> str:
    """Names the constant for a code list. Its mixed case keeps it apart from all other names."""
    return f"{name}_codes"


def _kind_call(kind: Kind) -> str:
    """Returns the call that makes a field's type, or for a code list the name of its constant."""
    if kind.list_name:
        return _list_constant(kind.list_name)
    arguments = (
        literal(a) if isinstance(a, str) else str(a) for a in kind.arguments if a
    )
    return f"{type(kind).__name__}({', '.join(arguments)})"
