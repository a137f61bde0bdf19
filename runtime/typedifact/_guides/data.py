"""What a guide's objects hold. The class that reads and writes them extends these."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, is_dataclass
from functools import cache
from importlib import import_module
from typing import Any, ClassVar, NamedTuple

from .._messages.message import Message
from .._reading.parties import Envelope
from .._syntax.findings import Finding, Severity
from .lines import Guide


@dataclass(frozen=True, slots=True)
class Breach:
    """What a rule yields. It becomes a `broken-rule` finding at the segment of that field."""

    item: object
    """The message, or an object inside it."""
    field: str | None
    """If it is None or was not sent, the finding is at the item's first segment."""
    message: str
    severity: Severity = "error"


Rule = Callable[[Any], Iterable[Breach] | None]
Metadata = dict[str, object]


class GuidePart:
    """The base of the classes inside a guide's message."""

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
        return schema


class GuideData(GuidePart):
    # Neither slot is a field, so neither affects `==`; each is unset until it has a value.
    __slots__ = ("_findings", "_source")
    _findings: list[Finding]
    _source: Message

    _key: ClassVar[str]
    """What its description, reader and writer are named after."""
    _rules: ClassVar[tuple[Rule, ...]] = ()

    @property
    def source(self) -> Message | None:
        """The whole message that it was read from, with all that the guide has no field for."""
        return getattr(self, "_source", None)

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
        guide, source = generated_for(type(self)).guide, self.source
        return (
            guide.nearest_table(source.identifier) if source else guide.tables[0]
        ).release


class Generated(NamedTuple):
    guide: Guide
    read: Callable[[Any, type], Any]
    write: Callable[[Any, Any], None]


def generated_for(cls: type[GuideData]) -> Generated:
    owner = next(base for base in cls.__mro__ if "_key" in vars(base))
    return _generated(owner.__module__.rpartition(".")[0], vars(owner)["_key"])


@cache
def _generated(package: str, key: str) -> Generated:
    lines, parser, serializer = (
        import_module(f"{package}.{name}") for name in ("lines", "parser", "serializer")
    )
    return Generated(
        getattr(lines, key.upper()),
        getattr(parser, f"read_{key}"),
        getattr(serializer, f"write_{key}"),
    )


def rules_of(cls: type[GuideData]) -> list[Rule]:
    return [
        rule for base in reversed(cls.__mro__) for rule in vars(base).get("_rules", ())
    ]


def length(
    *, least: int = 0, most: int = 0, each: int = 0, items: Metadata | None = None
) -> Metadata:
    """Returns a field's metadata, in the words by which pydantic checks it and OpenAPI shows it.

    `items` is the same for each item of a list. Packages of version 2 give `each` instead.
    """
    limits = {
        "min_length": least,
        "max_length": most,
        "items": items or (each and {"max_length": each}),
    }
    return {name: limit for name, limit in limits.items() if limit}


def _limit_items(schema: Any, metadata: Mapping[str, Any]) -> None:
    """Puts the limits on a list's items into its pydantic schema, and so on inwards."""
    if limits := metadata.get("items"):
        schema = _unwrapped(_unwrapped(schema)["items_schema"])
        schema.update({name: n for name, n in limits.items() if name != "items"})
        _limit_items(schema, limits)


def _unwrapped(schema: Any) -> Any:
    """Looks through a default, a None and a validator to the schema of the value itself."""
    return _unwrapped(schema["schema"]) if "schema" in schema else schema
