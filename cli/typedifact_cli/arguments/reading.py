"""Declares the options of reading once, for every command that reads interchanges."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, fields
from functools import partial, wraps
from inspect import Parameter, Signature, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from typedifact import Limits, UsageError
from typedifact.tooling import Policy, codec_name
from typedifact_gen.classes.lookup import Classes, find_classes
from typedifact_gen.inputs import Feedback, Input, ReadOptions, message_types
from typedifact_gen.model.errors import RequestError, suggestion

from ..console.advice import Invocation, advice_for
from ..console.terminal import note, progress_bar
from .inputs import inputs_of
from .options import Encoding, Guides, LimitOptions, Packages, SpecOptions

TERMINAL = Feedback(note, progress_bar, partial(advice_for, Invocation()))
"""Prints notes and progress bars. Its advice names flags, but repeats no command."""

_NAME = typer.Option("--name", metavar="CLASS", help="One message class of the guide.")
_JOBS = typer.Option(
    "--jobs", "-j", min=1, metavar="N", help="Work on N files at once."
)
_ANY_RELEASE = typer.Option(
    "--any-release",
    help="Read a message that has no class with that of the nearest release.",
)
_LINE_BREAKS = typer.Option(
    "--keep-line-breaks", help="Line breaks inside values are data."
)
_CODES = partial(typer.Option, metavar="CODE[@PATH]")
_IGNORE = _CODES(help="Leave out these findings. May be repeated.")

Command = Callable[..., None]


@dataclass
class Reading:
    """Has a field for each option, and turns their values into library objects."""

    guide: Guides = None
    name: Annotated[str | None, _NAME] = None
    package: Packages = None
    spec: SpecOptions = None
    jobs: Annotated[int, _JOBS] = 1
    any_release: Annotated[bool, _ANY_RELEASE] = False
    encoding: Encoding = None
    keep_line_breaks: Annotated[bool, _LINE_BREAKS] = False
    limit: LimitOptions = None
    ignore: Annotated[list[str] | None, _IGNORE] = None
    warn: Annotated[list[str] | None, _CODES(help="Make these findings warnings.")] = (
        None
    )
    error: Annotated[list[str] | None, _CODES(help="Make these findings errors.")] = (
        None
    )

    def __post_init__(self) -> None:
        try:
            self.options = ReadOptions(
                strict=False,
                severity=self._severity(),
                limits=self._limits(),
                encoding=self.encoding and codec_name(self.encoding),
                keep_line_breaks=self.keep_line_breaks,
                any_release=self.any_release,
            )
        except UsageError as error:
            raise RequestError(str(error)) from None

    def _severity(self) -> dict[str, str]:
        """Merges --ignore, --warn and --error into one mapping from code to severity."""
        found: dict[str, str] = {}
        levels = {"ignore": self.ignore, "warning": self.warn, "error": self.error}
        for level, keys in levels.items():
            for key in ",".join(keys or ()).replace(",", " ").split():
                if found.setdefault(key, level) != level:
                    raise RequestError(
                        f"{key} is given two severities: {found[key]} and {level}"
                    )
        Policy(found)  # raises for an unknown code
        return found

    def _limits(self) -> Limits:
        known = [field.name for field in fields(Limits)]
        values = {}
        for limit in self.limit or ():
            name, _, value = limit.replace("-", "_").partition("=")
            if name not in known or not (value.isascii() and value.isdigit()):
                raise RequestError(
                    f"--limit takes NAME=NUMBER, with one of {', '.join(known)}{suggestion(name, set(known) - {name})}"
                )
            values[name] = int(value)
        return Limits(**values)

    def flags_given(self) -> list[str]:
        given = (f.name for f in fields(self) if getattr(self, f.name) != f.default)
        return [f"--{name.replace('_', '-')}" for name in given]

    def classes(
        self,
        needed: Callable[[], Iterable[str]],
        files: list[Path] | None = None,
        is_filter: bool = False,
    ) -> Classes:
        """Finds the classes that --package, --spec, --guide and --name stand for.

        `needed` gives the message types to generate. With `files`, advice repeats the
        command for one of them.
        """
        if self.name and not self.guide:
            raise RequestError("--name needs --guide")
        invocation = Invocation.without(files) if files else Invocation()
        return find_classes(
            self.package or [],
            self.spec or [],
            needed,
            TERMINAL._replace(advice=partial(advice_for, invocation)),
            guides=self.guide or [],
            name=self.name,
            is_filter=is_filter,
        )

    def classes_for(
        self, files: list[Path], inputs: list[Input], is_filter: bool = False
    ) -> Classes:
        """Finds the classes for the messages in some files, and notes those that go unused."""
        classes = self.classes(
            partial(message_types, inputs, self.options), files, is_filter
        )
        for text in classes.notes():
            note(text)
        return classes

    @contextmanager
    def open(
        self, files: list[Path], is_filter: bool = False
    ) -> Iterator[tuple[list[Input], Classes]]:
        """Gives the files that the arguments stand for, and the classes to read them with."""
        is_read_twice = bool(self.spec) and not self.guide
        with inputs_of(files, reread=is_read_twice or self.jobs > 1) as inputs:
            yield inputs, self.classes_for(files, inputs, is_filter)


def reading_options(without: str = "") -> Callable[[Command], Command]:
    """Gives a command the fields of `Reading` as options, in place of its parameter `reading`.

    `without` names those that it does not take. One that the command declares itself, to
    give it another help or default, still goes into `reading`.
    """

    def decorate(command: Command) -> Command:
        own = dict(signature(command).parameters)
        del own["reading"]
        shared = [f for f in fields(Reading) if f.name not in without.split()]
        added = [
            Parameter(
                f.name, Parameter.KEYWORD_ONLY, default=f.default, annotation=f.type
            )
            for f in shared
            if f.name not in own
        ]

        @wraps(command)
        def run(**values: Any) -> None:
            reading = Reading(**{f.name: values[f.name] for f in shared})
            command(**{name: values[name] for name in own}, reading=reading)

        parameters = [*own.values(), *added]
        vars(run)["__signature__"] = Signature(parameters)
        run.__annotations__ = {p.name: p.annotation for p in parameters}
        return run

    return decorate
