"""Prepares all that the templates of one guide's package print."""

import re
from collections.abc import Iterable, Iterator

from typedifact import guide_support, support
from typedifact.tooling import MessageIdentifier

from ..guides.checked import CheckedGuide
from .guide_binding import BoundMessage
from .guide_functions import LineInfo, ModuleView
from .guide_line_views import comment_on, line_calls, list_call
from .guide_model_views import ModelViews
from .guide_names import line_keys
from .guide_parser_views import ReaderView
from .guide_serializer_views import WriterView
from .text import docstring
from .views import Imports, imports, in_import_order

# A string, a comment, or a name that is neither an attribute nor a keyword argument.
_TOKEN = re.compile(r"""'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|#.*|\.\w+|\w+=|(\w+)""")


def guide_views(
    guide: CheckedGuide, name: str, base: str
) -> Iterator[tuple[str, dict[str, object]]]:
    """Yields the name of each module of a guide's package, with the context of its template."""
    keys = line_keys(guide)
    parser = ModuleView("read")
    serializer = ModuleView("write")
    calls = list(map(list_call, guide.file.code_lists))
    lists = {call.name for call in calls}
    for checked in guide.messages:
        bound = BoundMessage(checked, base)
        calls += line_calls(bound, keys)
        infos = {
            line: LineInfo(keys[source], source.class_name, comment_on(source))
            for source, line in bound.lines.items()
        }
        message = checked.message
        info = LineInfo(keys[message.name], message.name, "")
        for placed in checked.tables:
            level = bound.level(placed)
            if placed.release.names_from:  # its types may not be those of the formats
                parser.add_entry(message.name, placed.identifier, None)
                serializer.add_entry(message.name, placed.identifier, None)
                continue
            reader = ReaderView(parser, infos, message.is_open).message(level, info)
            parser.add_entry(message.name, placed.identifier, reader)
            writer = None
            # Whether a short identifier will do depends on the syntax version.
            if not MessageIdentifier.parse(placed.identifier).is_short:
                writer = WriterView(serializer, infos).message(level, info)
            serializer.add_entry(message.name, placed.identifier, writer)
    model = ModelViews(guide, keys)
    exports = {cls.name for cls in model.classes} | {enum.name for enum in model.enums}
    title = guide.file.description or f"The classes of the guide {name}."
    yield "__init__", {
        "title": docstring(title, indent=0),
        "imports": imports({}, set(), {".model": exports}),
        "exports": in_import_order(exports),
    }
    yield "model", {"model": model}
    code = (text for call in calls for text in (call.function, *call.arguments))
    yield "lines", {"calls": calls, "imports": _imports_for(code, set())}
    for module, view in (("parser", parser), ("serializer", serializer)):
        code = (text for f in view.functions for text in (f.signature, *f.body))
        yield module, {
            "view": view,
            "imports": _imports_for([*view.constants, *code, "Any"], lists),
        }


def _imports_for(code: Iterable[str], in_lines: set[str]) -> Imports:
    """Returns the imports of the names that some code uses. `in_lines` are those of `lines.py`."""
    used = {name for line in code for name in _TOKEN.findall(line)}
    standard = {"decimal": used & {"Decimal"}, "typing": used & {"Any"}}
    ours = {m.__name__: used & set(m.__all__) for m in (guide_support, support)}
    relative = {".": used & {"model"}, ".lines": used & in_lines}
    sections = (imports(own, set(), {}).sections for own in (standard, ours, relative))
    return Imports([section for own in sections for section in own])
