"""What the tests share."""

import io
import os
import subprocess
import sys
import zipfile
from importlib import import_module
from pathlib import Path

import pytest

import typedifact
import unedifact
from typedifact._formats.messages.json_values import segment_to_json

ROOT = Path(__file__).parent.parent
SPEC_SOURCES = ROOT / "spec_sources"
DATA = (
    Path(os.environ["TYPEDIFACT_DATA"]) if os.environ.get("TYPEDIFACT_DATA") else None
)
needs_data = pytest.mark.skipif(DATA is None, reason="TYPEDIFACT_DATA is not set")

HEAD = "BGM+220+PO1+9'DTM+137:20260115:102'"
LINES = "LIN+1++A1:SA'QTY+21:12'PRI+AAA:1.50'LIN+2++A2:SA'QTY+21:3'PRI+AAA:20'"
BODY = f"{HEAD}NAD+BY+B1::92'NAD+SU+S1::92'{LINES}UNS+S'"


def message(body=BODY, reference="1", kind="ORDERS:D:96A:UN", count=None):
    count = count or body.replace("??", "").replace("?'", "").count("'") + 2
    return f"UNH+{reference}+{kind}'{body}UNT+{count}+{reference}'"


def interchange(*messages, syntax="UNOC:3", una="", count=None):
    messages = messages or (message(),)
    day = "20260115" if ":4" in syntax else "260115"
    return (
        f"{una}UNB+{syntax}+SENDER:ZZ+RECIPIENT:ZZ+{day}:0930+IC1'"
        f"{''.join(messages)}UNZ+{count or len(messages)}+IC1'"
    )


def with_text(text, **options):
    """An interchange whose one order has `text` in an FTX."""
    return interchange(message(f"{HEAD}FTX+AAI+++{text}'UNS+S'"), **options)


def text_of(order):
    return order.ftx[0].text_literal.free_text


def codes(findings):
    return [finding.code for finding in findings]


def errors(findings):
    return [finding for finding in findings if finding.severity == "error"]


def raw(source, **options):
    found = typedifact.iter_segments(source, **{"strict": False} | options)
    return [segment_to_json(segment) for segment in found]


def paths(typed):
    return [path for path, _ in typed.walk()]


def classes_of(package):
    for target in package.MESSAGES.values():
        module, _, name = target.partition(":")
        yield getattr(import_module(f"{package.__name__}.{module}"), name)


def committed_classes():
    return [pytest.param(cls, id=cls._identifier) for cls in classes_of(unedifact)]


def cli(*arguments, stdin=b"", cwd=None, env=None):
    """Run the command in a process of its own. `out` and `err` are its output as text."""
    command = [sys.executable, "-m", "typedifact_cli", *map(str, arguments)]
    stdin = stdin.encode("latin-1") if isinstance(stdin, str) else stdin
    result = subprocess.run(
        command, input=stdin, capture_output=True, cwd=cwd, env=os.environ | (env or {})
    )
    result.out, result.err = (
        result.stdout.decode(errors="replace"),
        result.stderr.decode(),
    )
    assert "Traceback" not in result.err, result.err
    return result


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tree(folder):
    files = (
        p for p in folder.rglob("*") if p.is_file() and "__pycache__" not in p.parts
    )
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}
