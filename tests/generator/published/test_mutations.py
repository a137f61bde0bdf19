"""Damaged documents give a guide that generates, or a clear refusal."""

import os
import random

import pytest
from generator.published.acme.files import FILES, document

from typedifact_gen.assemble.sources import load_sources
from typedifact_gen.model.errors import RequestError
from typedifact_gen.published import documents
from typedifact_gen.published.importing import import_guide
from typedifact_gen.published.pages import DocumentError, Page
from typedifact_gen.python.render import render_package

WORDS = [
    *("M", "N", "X", "D", "SG2", "SG99", "NAD", "UNH", "UNT", "UNS", "3035", "C082"),
    *("9999", "0", "an..0", "n1", "=", "-", "*", "0..0", "'", "{", "}", "[", "²", "١٢"),
]
SEED = int(os.environ.get("TYPEDIFACT_SEED", 0))


def is_imported(path, write):
    try:
        guide = import_guide(path)
    except (DocumentError, RequestError):
        return False
    files = render_package(*load_sources([write("mutated.guide", guide.text)]))
    for name, text in files.items():
        if name.startswith("mutated/"):
            compile(text, name, "exec")
    assert "mutated/model.py" in files
    return True


def damaged(page, rng, share):
    words = []
    for word in (word for line in page.lines for word in line.words):
        if rng.random() > share:
            words.append(word)
        elif rng.random() < 0.4:
            words.append(word._replace(text=rng.choice(WORDS)))
        elif rng.random() < 0.5:
            words.append(word._replace(y=word.y + rng.uniform(-20, 20)))
    new = Page(page.number, page.height, page.rules)
    new.add_words(words)
    return new


@pytest.mark.parametrize("name", [name for name in FILES if name.endswith(".pdf")])
def test_words_that_are_lost_changed_or_moved(name, write, monkeypatch):
    rng = random.Random(f"{name}{SEED}")
    of_pages = documents._of_pages
    outcomes = []
    for share in (0.002, 0.02, 0.1):
        monkeypatch.setattr(
            documents,
            "_of_pages",
            lambda pages, share=share: of_pages(
                [damaged(p, rng, share) for p in pages]
            ),
        )
        outcomes.append(is_imported(write(name, document(name)), write))
    assert any(outcomes)


@pytest.mark.parametrize("name", ["gefeg.pdf", "gefeg.docx"])
def test_bytes_that_are_changed(name, write):
    rng = random.Random(SEED)
    outcomes = []
    for _ in range(8):
        data = bytearray(document(name))
        start = rng.randrange(len(data))
        data[start : start + rng.choice([1, 50, len(data)])] = rng.randbytes(3)
        outcomes.append(is_imported(write(name, bytes(data)), write))
    assert not all(outcomes)
