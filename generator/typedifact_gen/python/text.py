"""Quotes text for Python source. A specification's text gets into source in no other way."""

import textwrap

_WIDTH = 88


def _escaped(text: str) -> str:
    """Escapes text so that it can stand between double quotes."""
    text = text.replace("\\", "\\\\").replace('"', '\\"')
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def literal(text: str) -> str:
    """Returns a string literal for the text."""
    if text.count('"') > text.count("'"):  # as black would have it
        return repr(text)
    return f'"{_escaped(text)}"'


def lines_literal(lines: list[str]) -> str:
    """Returns a triple-quoted literal that has one item to a line."""
    return '"""\n' + "".join(f"{_escaped(line)}\n" for line in lines) + '"""'


def filled_lines(items: list[str]) -> list[str]:
    """Returns items, each with a comma, in as few lines as fit after an indent of eight."""
    lines: list[str] = []
    for item in items:
        if lines and 8 + len(lines[-1]) + len(item) + 2 <= _WIDTH:
            lines[-1] += f" {item},"
        else:
            lines.append(f"{item},")
    return lines


def docstring(*paragraphs: str, indent: int = 4) -> str:
    """Returns a docstring to print after `indent` spaces. Empty paragraphs are left out."""
    margin = " " * indent
    texts = [_escaped(" ".join(text.split())) for text in paragraphs if text.strip()]
    if len(texts) == 1 and indent + len(texts[0]) + 6 <= _WIDTH:
        return f'"""{texts[0]}"""'
    # Breaking only at spaces keeps every escape whole.
    wrapper = textwrap.TextWrapper(
        _WIDTH - indent - 3, break_long_words=False, break_on_hyphens=False
    )
    body = f"\n\n{margin}".join(
        f"\n{margin}".join(wrapper.wrap(text)) if len(text) > wrapper.width else text
        for text in texts
    )
    return f'"""{body}\n{margin}"""'


# black makes a second pass over every file that its first pass changed. These two lay
# out the common long lines as it would, which halves the time to format a release.


def conditional(value: str, condition: str, otherwise: str) -> str:
    """Returns a conditional expression, laid out as an item of a tuple or call in a function."""
    line = f"{value} if {condition} else {otherwise}"
    if 8 + len(line) + 1 <= _WIDTH:
        return line
    lines = ["(", value, f"if {condition}", f"else {otherwise}"]
    return f"\n{' ' * 12}".join(lines) + f"\n{' ' * 8})"


def assignment(name: str, value: str) -> str:
    """Returns an assignment, laid out as a statement in a class body."""
    line = f"{name} = {value}"
    return line if 4 + len(line) <= _WIDTH else f"{name} = (\n{' ' * 8}{value}\n    )"
