"""Reads the text of a guide, and lists what it means, for comparing two."""

from dataclasses import replace

from typedifact_gen.guides.printer import print_guide
from typedifact_gen.guides.reader import read_guide
from typedifact_gen.guides.tree import UNPRINTED, all_lines
from typedifact_gen.model.errors import Mistakes
from typedifact_gen.scrape.text import plain


def read(text):
    mistakes = Mistakes()
    file = read_guide(text, "own.guide", mistakes)
    mistakes.refuse()
    return file


def check_tokens(text):
    """Any text is printed as it was read, and each token and mistake knows its place."""
    mistakes = Mistakes()
    file = read_guide(text, "own.guide", mistakes)
    assert print_guide(file) == text
    line, start = 1, 0
    for token in file.tokens:
        assert token.text and text[token.start : token.end] == token.text
        assert token.line == line
        if token.kind == "newline":
            line, start = line + 1, token.end
        elif token.kind != "space":
            assert token.column == len(plain(text[start : token.start])) + 1
        assert mistakes or token.kind != "unreadable"
    for message in file.messages:
        for own in all_lines(message.lines):
            for slot in own.slots:
                first, *rest = file.tokens_at(own.origin.line, slot.column)
                assert first.column == slot.column
                assert rest[-1].text[0] == "}" if rest else first.kind == "literal"
    return file


def as_built(file, **changes):
    """The same tree as a program would have built it, so that printing lays it out."""
    return replace(file, origin=UNPRINTED, tokens=(), **changes)


def meaning(file):
    return [
        (
            (message.name, message.identifiers, message.is_open, message.description),
            (line.tag, line.min_occurs, line.max_occurs, line.field, line.class_name),
            (line.description, len(line.children), line.optional_elements),
            [replace(slot, column=0) for slot in line.slots],
        )
        for message in file.messages
        for line in all_lines(message.lines)
    ]
