"""Derives the Python names of packages, classes and fields. docs/naming.md gives the rules."""

import keyword
import re
import unicodedata
from collections.abc import Iterable, Sequence

from ..model.nodes import CodeList, Composite, Entry, Group, Message, Release, Segment

_TRANSLITERATED = str.maketrans(
    {"ß": "ss", "æ": "ae", "Æ": "AE", "ø": "o", "Ø": "O", "'": "", "’": ""}
)
# Names that a class body or its base already uses, and those that linters refuse.
_TAKEN_FIELDS = frozenset(
    {"field", "list", "str", "self", "l", "of", "dataclass_json_config"}
    | {
        f"as_{what}"
        for what in ("date", "datetime", "time", "duration", "months", "offset")
    }
    | {f"as_{what}_range" for what in ("date", "datetime", "time")}
)
_TAKEN_CLASSES = frozenset(
    {"Cursor", "Group", "Layout", "Part", "StrEnum", "S009", "S306"}
)
# Sibling packages, and what Windows refuses as the name of a folder.
_TAKEN_PACKAGES = re.compile(r"codes|con|prn|aux|nul|com[0-9]|lpt[0-9]")


def _words(name: str) -> list[str]:
    """Splits a name into words of ASCII letters and digits, with accents removed."""
    plain = unicodedata.normalize("NFKD", name.translate(_TRANSLITERATED))
    unaccented = "".join(c for c in plain if not unicodedata.combining(c))
    return re.findall(r"[A-Za-z0-9]+", unaccented)


def _safe_field(name: str) -> str:
    return f"{name}_" if keyword.iskeyword(name) or name in _TAKEN_FIELDS else name


def numbered(names: Iterable[str]) -> list[str]:
    """Returns distinct field names: a name that comes again gets _2, _3 and so on."""
    taken: dict[str, None] = {}
    last: dict[str, int] = {}
    for name in names:
        candidate = _safe_field(name)
        while candidate in taken:
            last[name] = last.get(name, 1) + 1
            candidate = f"{name}_{last[name]}"
        taken[candidate] = None
    return list(taken)


def snake_case(name: str, id: str) -> str:
    """Returns a name as a Python identifier. `id` stands in if the name has no letter or digit."""
    snake = "_".join(_words(name)).lower() or id.lower()
    return f"n_{snake}" if snake[0].isdigit() else snake


def entry_name(entry: Entry) -> str:
    """Returns the name of a table's row in fields and functions: `dtm` or `sg2_nad`."""
    tag = entry.tag.lower()
    if isinstance(entry, Group):
        return entry.python_name or f"sg{entry.number}_{tag}"
    return tag


def entry_fields(structure: Sequence[Entry]) -> list[str]:
    """Returns the field names of the rows of a message or a group."""
    return numbered(entry.python_name or entry_name(entry) for entry in structure)


def segment_fields(release: Release, segment: Segment) -> list[str]:
    return numbered(
        m.python_name or snake_case(release.name_of(m), m.id) for m in segment.elements
    )


def composite_fields(composite: Composite) -> list[str]:
    return numbered(
        c.python_name or snake_case(c.name, c.id) for c in composite.components
    )


def group_class(group: Group) -> str:
    return "".join(word.capitalize() for word in entry_name(group).split("_"))


def _safe_class(name: str) -> str:
    return f"{name}_" if keyword.iskeyword(name) or name in _TAKEN_CLASSES else name


def message_class(message: Message) -> str:
    """Returns the class name of a message, with an underscore if it could be another class's."""
    name = message.id.capitalize()
    looks_like_another = re.fullmatch(r"[A-Z][0-9]{2}|Sg[0-9].*", name)
    return f"{name}_" if looks_like_another else _safe_class(name)


def package(name: str) -> str:
    """Returns the package name of a release or a message."""
    lower = name.lower()
    is_taken = keyword.iskeyword(lower) or _TAKEN_PACKAGES.fullmatch(lower)
    return f"{lower}_" if is_taken else lower


def guide_package(name: str) -> str:
    """Names the package of a guide after its file."""
    return package(snake_case(name, "guide"))


def code_list_classes(release: Release) -> dict[str, str]:
    """Returns the distinct class name of each code list, by the number of its element."""
    classes: dict[str, str] = {}
    for id, code_list in release.code_lists.items():
        name = "".join(word.capitalize() for word in _words(code_list.name))
        name = _safe_class(name if name[:1].isalpha() else f"Codes{name or id}")
        name = code_list.python_name or name
        while name in classes.values() or name in ("I", "O"):
            name += id
        classes[id] = name
    return classes


def _member_name(code_name: str) -> str:
    """Returns a code's name as an enum member, prefixed where Python or linters need it."""
    name = "_".join(_words(code_name)).upper()
    is_usable = name[:1].isalpha() and name not in ("I", "O")
    return name if is_usable else f"CODE_{name}".rstrip("_")


def code_members(code_list: CodeList) -> list[str]:
    """Returns the member names of a code list's enum, in the order of its codes.

    Of codes with equal names the first keeps the name, and the others add their value.
    """
    plain = [code.python_name or _member_name(code.name) for code in code_list.codes]
    reserved = set(plain)
    taken: dict[str, None] = {}
    for name, code in zip(plain, code_list.codes, strict=True):
        if name in taken or name == "CODE":
            name = "_".join([name, *_words(code.value)]).upper()
            while name in taken or name in reserved:
                name += "_2"
        taken[name] = None
    return list(taken)
