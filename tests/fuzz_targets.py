"""What `make fuzz` and the seeded mutation tests feed their input to.

Only typedifact's own exceptions may come out, and nothing read may be lost.
"""

import contextlib
import io
import json
from pathlib import Path

import specimen
from helpers import (
    BODY,
    HEAD,
    ROOT,
    SPEC_SOURCES,
    errors,
    interchange,
    message,
    raw,
    with_text,
)
from ways import agreed, all_about

import typedifact
from typedifact import EdifactError, Message
from typedifact._messages.registry import Registry
from typedifact._reading.reader import Reader
from typedifact.tooling import read_events
from typedifact.tooling.formats import json_document, json_records, write_edifact
from typedifact_cli.tree import Tree
from typedifact_gen.assemble.sources import load, load_sources
from typedifact_gen.python.render import render_package
from typedifact_gen.reports.extract import table_files
from typedifact_gen.reports.inspection import as_json
from typedifact_gen.reports.site.pages import site_files
from unedifact.d96a.orders import Orders, Sg25Lin

REGISTRY = Registry(["unedifact"])
LAB = ROOT / "tests/runtime/guides"
UNG = "UNG+ORDERS+A+B+260115:0930+G+UN+D:96A'"


def reader_seeds():
    newer = message(f"{HEAD}NAD+BY'CTA+PD'COM+1:TE*2:FX'UNS+S'", kind="ORDERS:D:01B:UN")
    texts = [
        interchange(una="UNA:+.? '").replace("'", "'\r\n"),
        "HEADER "
        + interchange(f"{UNG}{message()}UNE+1+G'", syntax="UNOA:1")
        + message(),
        "UNA^|,!*~"
        + interchange(newer, syntax="UNOW:4").translate(str.maketrans(":+'", "^|~")),
        with_text("A?+B Ã¼", syntax="UNOD:3"),
        interchange(syntax="UNOB:2").translate(str.maketrans(":+'", "\x1f\x1d\x1c")),
        interchange(
            message(BODY) + "UNO+P+1:A+1:B+3:1'USH+1'abcUNP+3+P'",
            syntax="UNOC:4",
            count=2,
        ),
        "UIB+UNOB:4+D1'UIH+SKDUPD:D:04A+1+D1'PRD+1*2'UIT+1+3'UIZ+D1+1'",
        newer,
    ]
    return [text.encode("latin-1") for text in texts] + [message().encode("utf-16")]


def engine_seeds():
    line = "LIN+1'QTY+21:1.50'DTM+2:20260228:102'TAX+7+VAT+++:::19.5'"
    return [*reader_seeds(), interchange(message(f"{HEAD}{line * 8}UNS+S'")).encode()]


def scraper_seeds():
    texts = [specimen.MESSAGE, specimen.SEGMENTS, specimen.OLD_SEGMENTS, specimen.CODES]
    texts += [
        f"<html><pre>{specimen.MESSAGE}</pre>",
        (ROOT / "examples/own_messages.table").read_text(),
    ]
    names = [
        "d01b-balanc-drawn",
        "d01a-cntcnd-cells-cut-off",
        "d04b-conpva-outline",
        "d01c-conqva-untdid",
    ]
    texts += [(SPEC_SOURCES / f"{name}.txt").read_text() for name in names]
    return [
        *(text.encode() for text in texts),
        specimen.boxed(specimen.MESSAGE).encode("cp437"),
        specimen.archive(),
    ]


def guide_seeds():
    first, *messages = (LAB / "lab.guide").read_bytes().split(b"\n\n")
    seeds = [first + b"\n" + message for message in messages]
    return [*seeds, (LAB / "additions.guide").read_bytes()]


def values(data):
    """Every segment but those whose counts are derived."""
    trailers = ("UNO", "UNT", "UNE", "UNZ", "UNP", "UIT", "UIZ")
    return [segment for segment in raw(data) if segment[0] not in trailers]


def letters(value):
    if isinstance(value, str):
        return "".join(filter(str.isalnum, value))
    return "".join(map(letters, value.values() if isinstance(value, dict) else value))


def check_nothing_is_lost(data, written, found):
    before, after = values(data), values(written)
    if found.header and found.header.syntax_identifier.character_encoding_coded:
        before, after = before[1:], after[1:]  # a wrong 0133 is put right
    if after != before:
        # Segments that ran on are cut apart by the table and the count, so not always alike.
        assert errors(found.findings)
        remaining = iter(letters(raw(written)))
        assert all(letter in remaining for letter in letters(before))


def read_interchange(data):
    """Says whether the input could be read leniently."""
    for attempt in (
        lambda: typedifact.read(data),
        lambda: list(
            typedifact.iter_segments(data, strict=False, keep_line_breaks=True)
        ),
        lambda: list(
            typedifact.iter_messages(data.decode("latin-1"), Orders, strict=False)
        ),
        lambda: list(typedifact.stream_groups(data, Orders, Sg25Lin, strict=False)),
        lambda: Tree(paths=True).show(
            Reader(data, strict=False, thorough=True), REGISTRY
        ),
    ):
        with (
            contextlib.suppress(EdifactError),
            contextlib.redirect_stdout(io.StringIO()),
        ):
            attempt()
    try:
        interchanges = typedifact.read(data, strict=False)
    except EdifactError:
        return False
    for found in interchanges:
        for typed in found.messages:
            if isinstance(typed, Message):
                assert type(typed).from_json(typed.to_json()) == typed
        with contextlib.suppress(EdifactError):
            typedifact.acknowledge(found).serialize()
        with contextlib.suppress(EdifactError):
            found.validate()
    with contextlib.suppress(EdifactError):
        written = b"".join(found.serialize(strict=False) for found in interchanges)
        if len(interchanges) == 1 and b"UN" not in interchanges[0].text_after:
            check_nothing_is_lost(data, written, interchanges[0])
        document = json_document(
            json_records(read_events(Reader(data, strict=False), REGISTRY), [])
        )
        again = io.BytesIO()
        write_edifact(
            [("", json.loads(json.dumps(document)))], REGISTRY, again, lambda _: None
        )
        assert again.getvalue() == written
    if not any(
        finding.severity == "error"
        for found in interchanges
        for finding in found.findings
    ):
        for found in interchanges:
            with contextlib.suppress(typedifact.UsageError):
                assert typedifact.read(found.serialize())[0] == found
    return True


def compare_ways(data):
    """Says whether the input could be read leniently."""
    return isinstance(agreed(lambda: all_about(data, Orders, Sg25Lin))[0], list)


def scrape(data, folder):
    """Says whether the input gave a model."""
    path = Path(folder, "source")
    path.write_bytes(data)
    try:
        releases = load([path], release="D04B", need_layouts=False)
    except EdifactError:
        return False
    for release in releases:
        as_json(release)
    table_files(releases)
    own = all(
        release.name not in ("D01A", "D01B", "D01C", "D04B") for release in releases
    )
    with contextlib.suppress(EdifactError):
        releases = load([path], release="D04B") if own else []
        for name, text in render_package(releases).items():
            compile(text, name, "exec")
        site_files(releases)
    return True


def scrape_guide(data, folder):
    """Says whether the input was a guide."""
    path = Path(folder, "fuzzed.guide")
    path.write_bytes(data)
    try:
        files = render_package(*load_sources([path, LAB / "lab.table"]))
    except EdifactError:
        return False
    for name, text in files.items():
        if name.startswith("fuzzed/"):
            compile(text, name, "exec")
    return True


def read_through_guide(data, cls):
    """Says whether the input gave an object. What has no error must come back the same."""
    try:
        item = cls.parse(data, strict=False)
    except EdifactError:
        return False
    assert cls.from_json(item.to_json()) == item
    findings = item.validate()
    with contextlib.suppress(EdifactError):
        item.serialize(strict=False)
    if not errors(findings) and all(f.code != "lost-precision" for f in findings):
        assert cls.parse(item.serialize()) == item
    return True


def receive_and_explain(data):
    """Returns how many messages were accepted, rejected, and explained from our CONTRL."""
    deliveries = list(typedifact.receive(data, partners={"SENDER": [Orders]}))
    accepted = rejected = explained = 0
    for delivery in deliveries:
        messages = delivery.interchange.messages
        refused = [r for r in delivery.rejected if r.reference is not None]
        others = [m for m in messages if all(m is not a for a in delivery.accepted)]
        assert [m.reference for m in others] == [r.reference for r in refused]
        assert len(delivery.accepted) + len(refused) == len(messages)
        assert not any(errors(m.findings) for m in delivery.accepted)
        assert all(errors(r.findings) and r.original in data for r in delivery.rejected)
        assert all(r.original for r in refused)
        accepted += len(delivery.accepted)
        rejected += len(refused)
        if answer := delivery.acknowledge(each_message=True):
            contrl = answer.serialize()
            assert typedifact.explain(contrl)
            if len(deliveries) == 1:
                explained += _compare_verdicts(delivery, contrl, data)
    with contextlib.suppress(EdifactError):
        found = typedifact.read(data, strict=False)
        assert accepted + rejected == sum(len(one.messages) for one in found)
    return accepted, rejected, explained


def _compare_verdicts(delivery, contrl, sent):
    messages = delivery.interchange.messages
    references = [m.reference[:14] for m in messages]
    has_objects = any(
        e.objects for e in (delivery.interchange, *delivery.interchange.groups)
    )
    if len(set(references)) < len(references) or has_objects:
        return 0  # a CONTRL cannot tell them apart
    verdicts = {v.message: v for v in typedifact.explain(contrl, sent)}
    for item, reference in zip(messages, references):
        verdict = verdicts[reference]
        assert verdict.accepted == any(item is a for a in delivery.accepted)
        if any(f.message_reference for f in verdict.findings):
            assert _places(verdict.findings) == _places(item.findings)
    return len(messages)


def _places(findings):
    """Where the errors between UNH and UNT are. CONTRL has no element for one too many."""
    return {
        (
            (f.segment_number, f.line, f.offset, f.element, f.component)
            if f.code != "too-many-elements"
            else (f.segment_number, f.line, f.offset, None, None)
        )
        for f in errors(findings)
        if f.segment_number
        if f.tag not in ("UNH", "UNT") or f.message.endswith("before this one")
    }
