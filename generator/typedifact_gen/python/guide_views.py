"""Prepares all that the templates of one guide's package print."""

import re
from collections.abc import Iterable, Iterator

from typedifact import guide_support

from ..guides.checked import CheckedGuide
from .guide_binding import BoundMessage
from .guide_line_views import line_calls, list_call
from .guide_model_views import ModelViews
from .guide_names import line_keys
from .text import docstring
from .views import Imports, imports, in_import_order

# A string, a comment, or a name that is neither an attribute nor a keyword argument.
_TOKEN = re.compile(r"""'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|#.*|\.\w+|\w+=|(\w+)""")


def guide_views(
    guide: CheckedGuide, name: str, base: str
) -> Iterator[tuple[str, dict[str, object]]]:
    """Yields the name of each module of a guide's package, with the context of its template."""
    keys = line_keys(guide)
    calls = list(map(list_call, guide.file.code_lists))
    for checked in guide.messages:
        calls += line_calls(BoundMessage(checked, base), keys)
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
    yield "lines", {"calls": calls, "imports": _imports_for(code)}


def _imports_for(code: Iterable[str]) -> Imports:
    """Returns the imports of the names that some code uses."""
    used = {name for line in code for name in _TOKEN.findall(line)}
    ours = {guide_support.__name__: used & set(guide_support.__all__)}
    relative = {".": used & {"model"}}
    sections = (imports(own, set(), {}).sections for own in (ours, relative))
    return Imports([section for own in sections for section in own])
