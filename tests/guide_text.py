"""Reads the text of a guide, and lists what it means, for comparing two."""

from dataclasses import replace

from typedifact_gen.guides.reader import read_guide
from typedifact_gen.guides.tree import all_lines
from typedifact_gen.model.errors import Mistakes
from typedifact_gen.scrape.text import Document


def read(text):
    mistakes = Mistakes()
    file = read_guide(Document("own.guide", text), "own", mistakes)
    mistakes.refuse()
    return file


def meaning(file, with_places=False):
    return [
        (message.name, message.identifiers, message.is_open, message.description)
        + (line.tag, line.min_occurs, line.max_occurs, line.field, line.class_name)
        + (line.description, len(line.children), line.optional_elements)
        + ((line.origin, line.column, line.text) if with_places else ())
        + tuple(s if with_places else replace(s, column=0) for s in line.slots)
        for message in file.messages
        for line in all_lines(message.lines)
    ]
