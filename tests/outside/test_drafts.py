"""A draft of each message type among the public interchanges, put to use."""

import gzip
import json
import re
import subprocess
import sys
from collections import Counter, defaultdict
from importlib import import_module
from pathlib import Path

import pytest
from helpers import DATA, codes, needs_data, raw

import typedifact
import unedifact
from typedifact_gen.assemble.sources import load, load_sources
from typedifact_gen.drafts.drafting import draft_guide

pytestmark = needs_data


def conforming():
    """The files with no fault, by the identifier of their table."""
    packed = (DATA / "interchanges/expected.json.gz").read_bytes()
    files = defaultdict(list)
    for name, entry in sorted(json.loads(gzip.decompress(packed)).items()):
        messages = entry.get("messages")
        if messages and all(m.get("faults") == [] for m in messages):
            identifier = messages[0]["identifier"]
            if identifier in unedifact.MESSAGES or archive_of(identifier).exists():
                files[identifier].append(DATA / "interchanges" / name)
    return files


def archive_of(identifier):
    return DATA / f"directories/d{identifier.split(':')[2].lower()}.zip"


@pytest.fixture(scope="module")
def drafted(generate_unformatted, tmp_path_factory):
    """The package of all the guides, and each type's drafts with their messages."""
    files, folder = conforming(), tmp_path_factory.mktemp("drafts")
    kinds, specs = defaultdict(set), defaultdict(list)
    for identifier in sorted(files.keys() - unedifact.MESSAGES.keys()):
        kinds[archive_of(identifier)].add(identifier.split(":")[0])
        specs[identifier.split(":")[0]].append(archive_of(identifier))
    tables = generate_unformatted(
        [r for a, own in kinds.items() for r in load([a], own)]
    )
    samples, drafts = defaultdict(list), {}
    for identifier, paths in sorted(files.items()):
        samples[identifier.split(":")[0]] += [
            (path, message)
            for path in paths
            for message in typedifact.iter_messages(
                path, packages=["unedifact", tables.__name__], strict=False
            )
        ]
    for kind, own in samples.items():
        drafts[kind] = draft_guide([m for _, m in own], None, specs[kind])
        (folder / f"{kind.lower()}.guide").write_text(drafts[kind].text)
    guides = generate_unformatted(*load_sources([*sorted(folder.iterdir()), *kinds]))
    return guides, drafts, samples


def segments(message):
    """The segments without the spaces after their values, which a guide does not write."""
    return raw(re.sub(" +(?=[+:'])", "", message.serialize()))


def test_each_file_is_read_and_written_back(drafted):
    guides, drafts, samples = drafted
    reordered = set()
    for kind, own in samples.items():
        module = import_module(f"{guides.__name__}.{kind.lower()}")
        for path in dict.fromkeys(path for path, _ in own):
            messages = [message for source, message in own if source == path]
            (draft,) = (
                own
                for own in drafts[kind].file.messages
                if any(id.startswith(messages[0]._identifier) for id in own.identifiers)
            )
            items = typedifact.iter_messages(
                path, getattr(module, draft.name), strict=False
            )
            for item, message in zip(items, messages, strict=True):
                assert not Counter(codes(item.findings)) - Counter(
                    codes(message.findings)
                ), path.name
                release = "".join(message.identifier.split(":")[1:3])
                written, sent = segments(item.to_message(release)), segments(message)
                assert sorted(written, key=str) == sorted(sent, key=str), path.name
                if written != sent:
                    assert drafts[kind].reordered[draft.name]
                    reordered.add(path.name)
    assert len(samples) == 9
    assert len({path for own in samples.values() for path, _ in own}) == 32
    # It has its supplier before its buyer, and another sample has the reverse.
    assert reordered == {"D96A_ORDERS_015.edi"}


def test_the_classes_pass_mypy(drafted):
    guides, drafts, _ = drafted
    folder = Path(guides.__file__).parent
    result = subprocess.run(
        [sys.executable, "-m", "mypy", "--strict"]
        + [f"{folder.name}/{kind.lower()}" for kind in drafts],
        cwd=folder.parent,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout
