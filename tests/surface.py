"""Describes the public surface: names, signatures, generated fields and command flags.

Run it to print the file that a release adds to tests/stored/.
"""

import dataclasses
import enum
import hashlib
import inspect
import json
import pkgutil
import re
from importlib import import_module

import typer

import typedifact
import typedifact.guide_support
import typedifact.headers
import typedifact.support
import unedifact
from typedifact_cli.main import app

PROTOCOLS = {"__init__", "__iter__", "__enter__", "__exit__"}
# Only typedifact makes these, from arguments that are not public.
NOT_CONSTRUCTED = {"GroupStream"}


def _text(value):
    """A default or an annotation, less the modules and addresses that are free to change."""
    text = value.__name__ if inspect.isclass(value) else repr(value)
    return re.sub(r"(?:\w+\.)+(?=[A-Z])| at 0x\w+", "", text)


def _signature(function):
    """Each parameter as `name`, `name=default` or `*name`, with `*` before keywords."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # a built-in
        return []
    found = []
    for p in parameters:
        if p.kind is p.KEYWORD_ONLY and "*" not in found:
            found.append("*")
        stars = {p.VAR_POSITIONAL: "*", p.VAR_KEYWORD: "**"}.get(p.kind, "")
        default = "" if p.default is p.empty else f"={_text(p.default)}"
        found += [stars + p.name + default] if p.name != "self" else []
    return found


def _fields(cls):
    return [
        f"{'*' if f.kw_only else ''}{f.name}: {_text(f.type)}"
        + ("" if f.default is f.default_factory is dataclasses.MISSING else " = ...")
        for f in dataclasses.fields(cls)
    ]


def _instances():
    """Attributes that are set in `__init__` show only on an instance."""
    source = "UNH+1+ORDERS:D:96A:UN'BGM'DTM+1'UNS+S'UNT+5+1'"
    orders = import_module("unedifact.d96a.orders")
    return [
        typedifact.Interchange("A", "B"),
        typedifact.FunctionalGroup(),
        typedifact.EdifactError(""),
        typedifact.stream_groups(source, orders.Orders, orders.Sg25Lin),
    ]


def _runtime():
    samples = {type(instance): instance for instance in _instances()}
    for module in (typedifact, typedifact.support, typedifact.guide_support):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            is_class = inspect.isclass(value)
            yield path, _signature(value) if inspect.isfunction(value) else []
            if not is_class:
                continue
            for base in value.__mro__[1:-1]:
                if base.__name__ in typedifact.__all__ or base.__module__ == "builtins":
                    yield f"{path} is a {base.__name__}", []
            if "DataClassJsonMixin" in str(value.__mro__):
                yield f"{path} is a DataClassJsonMixin", []
            for member in dir(samples.get(value, value)):
                if member == "__init__" and name in NOT_CONSTRUCTED:
                    continue
                if member[0] != "_" or member in PROTOCOLS:
                    found = getattr(value, member, None)
                    is_method = inspect.isfunction(found) or inspect.ismethod(found)
                    yield f"{path}.{member}", _signature(found) if is_method else []


def _generated():
    found = pkgutil.walk_packages(unedifact.__path__, "unedifact.")
    for name in ["typedifact.headers", *(m.name for m in found if m.ispkg)]:
        module = import_module(name)
        own = [n for n in vars(module) if re.fullmatch(r"U[NI][BG]|S\d{3}", n)]
        for export in getattr(module, "__all__", own):
            cls = getattr(module, export)
            if issubclass(cls, enum.Enum):
                # A release's code lists are closed, so a digest can stand for the members.
                members = repr([(code.name, code.value) for code in cls]).encode()
                yield f"{name}.{export}", [hashlib.sha256(members).hexdigest()[:12]]
            else:
                yield f"{name}.{export}", _fields(cls)
    for identifier, target in unedifact.MESSAGES.items():
        yield f"unedifact.MESSAGES {identifier}", [target]


def _commands():
    main = typer.main.get_command(app)
    for name, command in {"": main, **main.commands}.items():
        path = f"$ typedifact {name}".strip()
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        yield path, ["many" if p.nargs < 0 else "one" for p in arguments]
        for p in command.params:
            for flag in p.opts if p not in arguments else ():
                yield f"{path} {flag}", ["flag" if p.is_flag else "value"]


def describe():
    return {
        "callables": dict(_runtime()),
        "generated": dict(_generated()),
        "commands": dict(_commands()),
    }


if __name__ == "__main__":
    for section, entries in describe().items():
        for name, details in sorted(entries.items()):
            print(json.dumps([section, name, details]))
