"""The exceptions, and the findings that they carry."""

from collections.abc import Iterable

from .findings import Finding, counted, errors_in


class EdifactError(Exception):
    """The base of every exception that typedifact raises."""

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


class UsageError(EdifactError, ValueError):
    """An argument or a value cannot be used for what was asked."""


class FileError(EdifactError, OSError):
    """The file cannot be opened or read."""

    def __str__(self) -> str:
        return str(self.args[0])

    def __reduce__(self) -> tuple[object, ...]:
        # OSError pickles these three only as arguments, where this class has its message.
        details = {
            "errno": self.errno,
            "strerror": self.strerror,
            "filename": self.filename,
        }
        return type(self), self.args, vars(self) | details


class MissingFileError(FileError, FileNotFoundError):
    """There is no such file."""


def file_error(cause: OSError) -> FileError:
    kind = MissingFileError if isinstance(cause, FileNotFoundError) else FileError
    error = kind(
        f"cannot read {cause.filename or 'the input'}: {cause.strerror or cause}"
    )
    error.errno, error.strerror, error.filename = (
        cause.errno,
        cause.strerror,
        cause.filename,
    )
    return error


def refusal(errors: list[Finding], advice: str) -> ValidationError:
    shown = 20
    lines = [f"{counted(len(errors), 'error')}:"]
    lines += [f"  {finding}" for finding in errors[:shown]]
    if len(errors) > shown:
        lines.append(
            f"  ... and {len(errors) - shown} more, in this exception's findings"
        )
    return ValidationError("\n".join([*lines, advice]), errors)


def refuse_to_read(findings: Iterable[Finding]) -> None:
    if errors := errors_in(findings):
        raise refusal(
            errors, "Pass strict=False to read it anyway, with these findings."
        )


def unreadable(
    code: str, message: str, line: int | None = None, offset: int | None = None
) -> UnreadableError:
    finding = Finding(code, "error", message, line, offset)
    kind = LimitError if code == "limit-exceeded" else UnreadableError
    return kind(str(finding), [finding])
