"""Defines the types of a guide's fields that take a component and its repeats."""

from typing import Any

from .._syntax.findings import quote
from .kinds import InvalidValue, Kind, expect_type, text_of


class Span(Kind):
    """Is the base of these types. `max_components` is the limit in `lines 2`, or 0 for none."""

    spans = True

    def __init__(self, max_components: int = 0) -> None:
        self.max_components = max_components
        self.arguments = (max_components,)

    def room(self, count: int) -> int:
        """Returns how many components it may fill, of the `count` that the segment has."""
        return min(count, self.max_components or count)

    def read(self, raw: list[str], code: str) -> Any:
        value = self._joined(raw)
        if 0 < self.max_components < len(raw):
            why = f"has {len(raw)} components; expected at most {self.max_components}"
            raise InvalidValue("too-many-components", why, value)
        return value

    def _joined(self, components: list[str]) -> object:
        raise NotImplementedError

    def split(self, value: object, length: int, count: int) -> list[str]:
        """Cuts a field's value into at most `count` components of `length` characters."""
        raise NotImplementedError

    def loss(self, value: object, components: list[str]) -> InvalidValue | None:
        """Returns a warning if the components would be read as another value."""
        return None


class JoinedText(Span):
    """Is the type `text`: one `str`, which is cut wherever a component is full."""

    keeps_spaces = True

    def _joined(self, components: list[str]) -> str:
        return "".join(components).rstrip(" ")

    def write(self, value: object, code: str) -> str:
        return text_of(expect_type(value, str))

    def split(self, value: object, length: int, count: int) -> list[str]:
        text = self.write(value, "")
        if len(text) > (most := length * self.room(count)):
            why = f"has {len(text)} characters; expected at most {most}"
            raise InvalidValue("too-long", why)
        components = _cut_before_spaces(text, length)
        if len(components) <= self.room(count):
            return components
        return [text[n : n + length] for n in range(0, len(text), length)]


def _cut_before_spaces(text: str, length: int) -> list[str]:
    """Cuts a text into full components, but ends none in a space, which a partner may drop."""
    components = []
    while text:
        components.append(text[:length].rstrip(" ") or text[:length])
        text = text[len(components[-1]) :]
    return components


class Words(JoinedText):
    """Is the type `words`: one `str`, in which a space stands between two components."""

    keeps_spaces = False

    def _joined(self, components: list[str]) -> str:
        return " ".join(filter(None, components))

    def split(self, value: object, length: int, count: int) -> list[str]:
        text = self.write(value, "")
        count = self.room(count)
        # If whole words need too many components, each is filled to its end instead.
        if len(text) < (length + 1) * count:
            for shortest in (1, length):
                if len(components := _wrapped(text, shortest, length)) <= count:
                    return [component.rstrip(" ") for component in components]
        why = (
            f"has {len(text)} characters, which do not fit into {count} times {length}"
        )
        raise InvalidValue("too-long", why)

    def loss(self, value: object, components: list[str]) -> InvalidValue | None:
        if (back := self._joined(components)) == value:
            return None
        why = f"must be cut inside a word, and will be read as {quote(back, 200)}"
        return InvalidValue("lost-precision", why)


def _wrapped(text: str, shortest: int, length: int) -> list[str]:
    """Cuts a text at the last space that leaves `shortest` to `length` characters before it.

    Where there is no such space, it is cut after `length` characters.
    """
    components = []
    while len(text) > length:
        space = text.rfind(" ", shortest, min(length + 1, len(text) - 1))
        components.append(text[: length if space < 0 else space])
        text = text[length if space < 0 else space + 1 :]
    return [*components, text] if text else components


class TextLines(Span):
    """Is the type `lines`: a list with an item for each component."""

    def unset(self) -> list[str]:
        return []

    def _joined(self, components: list[str]) -> list[str]:
        return components

    def write(self, value: object, code: str) -> list[str]:
        return [text_of(expect_type(line, str)) for line in expect_type(value, list)]

    def split(self, value: object, length: int, count: int) -> list[str]:
        lines = self.write(value, "")
        if len(lines) > self.room(count):
            why = f"has {len(lines)} lines; expected at most {self.room(count)}"
            raise InvalidValue("too-many-components", why)
        return lines
