"""Defines what a guide's objects hold. `GuideMessage` extends that with reading and writing."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING, Any, ClassVar

from .._messages.message import Message
from .._reading.parties import Envelope
from .._syntax.findings import Finding, Severity

if TYPE_CHECKING:
    from .lines import Guide


@dataclass(frozen=True, slots=True)
class Breach:
    """Is what a rule yields. It becomes a `broken-rule` finding at the segment of that field."""

    item: object
    """The message, or an object inside it."""
    field: str | None
    """If it is None, the finding is at the item's first segment."""
    message: str
    severity: Severity = "error"


Rule = Callable[[Any], Iterable[Breach] | None]


class GuidePart:
    """Is the base of the classes inside a guide's message."""

    __slots__ = ()
    __pydantic_config__: ClassVar[dict[str, str]] = {"extra": "forbid"}

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> object:
        # A field's metadata can tell pydantic the length of a list, but not of its items.
        schema = handler(source)
        if not is_dataclass(source):
            return schema
        arguments = _unwrapped(handler.resolve_ref_schema(schema))
        metadata = {field.name: field.metadata for field in fields(source)}
        for field in arguments["fields"]:
            _limit_items(field["schema"], metadata.get(field["name"], {}))
            _keep_midnight(field)
        return schema


class GuideData(GuidePart):
    """Holds what a guide's message has beside its fields: its source and its findings."""

    # Neither slot is a field, so neither affects `==`; each is unset until it has a value.
    __slots__ = ("_findings", "_source")
    _findings: list[Finding]
    _source: Message | Callable[[], Message]
    """On writing, rules get a function here, since few of them ask for the UN's message."""

    _key: ClassVar[str]
    """The name of its `Guide` in `lines.py`, in small letters."""
    _rules: ClassVar[tuple[Rule, ...]] = ()

    @property
    def source(self) -> Message | None:
        """The whole message that it was read from, with all that the guide has no field for."""
        source = getattr(self, "_source", None)
        return source() if callable(source) else source

    @property
    def envelope(self) -> Envelope | None:
        """The interchange that it was read in; None if it had none, or was not read."""
        return self.source.envelope if self.source else None

    @property
    def findings(self) -> list[Finding]:
        """What reading found."""
        if not hasattr(self, "_findings"):
            self._findings = []
        return self._findings

    @property
    def release(self) -> str:
        """The release that it was read in, or else the guide's first; `to_message` takes it."""
        guide = generated_for(type(self)).guide
        if self.source:
            return guide.nearest_table(self.source.identifier).release
        return guide.tables[0].release


class Generated:
    """Finds what was generated for a message class."""

    def __init__(self, cls: type[GuideData]) -> None:
        self.cls = cls
        """The generated class itself, and no subclass."""
        package = cls.__module__.rpartition(".")[0]
        lines = import_module(f"{package}.lines")
        self.guide: Guide = getattr(lines, cls._key.upper())


def generated_for(cls: type[GuideData]) -> Generated:
    """Returns what was generated for a message class, or for its generated base."""
    return _generated(next(base for base in cls.__mro__ if "_key" in vars(base)))


_generated = cache(Generated)


def rules_of(cls: type[GuideData]) -> list[Rule]:
    """Returns the rules of a class, those of its bases first."""
    bases = reversed(cls.__mro__)
    return [rule for base in bases for rule in vars(base).get("_rules", ())]


def _limit_items(schema: Any, metadata: Mapping[str, Any]) -> None:
    """Puts the limits on a list's items into its pydantic schema, and so on inwards."""
    if limits := metadata.get("items"):
        schema = _unwrapped(_unwrapped(schema)["items_schema"])
        schema.update({name: n for name, n in limits.items() if name != "items"})
        _limit_items(schema, limits)


def _keep_midnight(holder: Any) -> None:
    """Makes pydantic read a `moment` as our JSON does. It would take midnight for a `date`."""
    key = "items_schema" if "items_schema" in holder else "schema"
    inner = holder.get(key)
    if inner is None or holder["type"] == "function-before":
        return
    if inner["type"] == "union":
        function = {"type": "no-info", "function": _as_moment}
        holder[key] = {"type": "function-before", "function": function, "schema": inner}
    else:
        _keep_midnight(inner)


def _as_moment(value: object) -> object:
    """Converts a text in ISO 8601, and leaves anything else for pydantic to judge."""
    from .date_kinds import moment_from_iso

    with suppress(ValueError):
        return moment_from_iso(value) if isinstance(value, str) else value
    return value


def _unwrapped(schema: Any) -> Any:
    """Looks through a default, a None and a validator to the schema of the value itself."""
    return _unwrapped(schema["schema"]) if "schema" in schema else schema
