"""Defines the exceptions, which carry findings, and builds the common ones."""

from collections.abc import Iterable

from .findings import Finding, counted, errors_in

_ERRORS_SHOWN = 20
_OS_ERROR_DETAILS = ("errno", "strerror", "filename")


class EdifactError(Exception):
    """This is the base of every exception that typedifact raises."""

    def __init__(self, message: str, findings: Iterable[Finding] = ()) -> None:
        super().__init__(message)
        self.findings: list[Finding] = list(findings)


class ValidationError(EdifactError):
    """Strict reading or writing met errors; `findings` holds them all."""


class UnreadableError(EdifactError):
    """The input cannot be read at all, not even leniently."""


class LimitError(UnreadableError):
    """The input is past one of the `Limits`."""


class JsonError(EdifactError, ValueError):
    """JSON does not fit the model; the message starts with the path of the value."""


class XmlError(EdifactError, ValueError):
    """XML is damaged, or does not fit the message; its finding has the line."""


class UsageError(EdifactError, ValueError):
    """An argument or a value cannot be used for what was asked."""


class FileError(EdifactError, OSError):
    """The file cannot be opened or read."""

    def __str__(self) -> str:
        return str(self.args[0])

    def __reduce__(self) -> tuple[object, ...]:
        # OSError pickles its details only as arguments, where this class has its message.
        details = {name: getattr(self, name) for name in _OS_ERROR_DETAILS}
        return type(self), self.args, vars(self) | details


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


def file_error(cause: OSError) -> FileError:
    """Turns an OSError into a FileError with the same details."""
    kind = MissingFileError if isinstance(cause, FileNotFoundError) else FileError
    name = cause.filename or "the input"
    error = kind(f"cannot read {name}: {cause.strerror or cause}")
    for detail in _OS_ERROR_DETAILS:
        setattr(error, detail, getattr(cause, detail))
    return error


def refusal(errors: list[Finding], advice: str) -> ValidationError:
    """Returns the exception of strict mode, which lists the first errors and ends in `advice`."""
    lines = [f"{counted(len(errors), 'error')}:"]
    lines += [f"  {finding}" for finding in errors[:_ERRORS_SHOWN]]
    if more := len(errors[_ERRORS_SHOWN:]):
        lines.append(f"  ... and {more} more, in this exception's findings")
    return ValidationError("\n".join([*lines, advice]), errors)


def refuse_to_read(findings: Iterable[Finding]) -> None:
    """Raises ValidationError if any of the findings is an error."""
    if errors := errors_in(findings):
        advice = "Pass strict=False to read it anyway, with these findings."
        raise refusal(errors, advice)


def unreadable(
    code: str, message: str, line: int | None = None, offset: int | None = None
) -> UnreadableError:
    """Returns the exception for a fault after which reading cannot go on."""
    finding = Finding(code, "error", message, line, offset)
    kind = LimitError if code == "limit-exceeded" else UnreadableError
    return kind(str(finding), [finding])
