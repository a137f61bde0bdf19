"""An installed wheel does all that the checkout does, with the checkout out of reach."""

import os
import subprocess
import sys
import sysconfig
from functools import partial

from helpers import ROOT, tree

import unedifact

ROUND_TRIPS = """
import sys
from importlib import import_module

import typedifact
from typedifact import testing

assert typedifact.__file__.startswith(sys.argv[1])
for identifier, target in import_module("my_edi").MESSAGES.items():
    module, _, name = target.partition(":")
    cls = getattr(import_module(f"my_edi.{module}"), name)
    message = testing.sample(cls, full=True)
    text = message.serialize()
    assert identifier in text and cls.parse(text) == message
    assert cls.from_json(message.to_json()).serialize() == text
    print(identifier)
"""


def python(*arguments, **options):
    result = subprocess.run(
        [sys.executable, *map(str, arguments)],
        capture_output=True,
        text=True,
        **options,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def installed(folder):
    """Builds and installs the wheel. The result runs Python on that copy alone."""
    site, project = folder / "site", folder / "project"
    python("-m", "build", "--wheel", "--no-isolation", "--outdir", folder, ROOT)
    (wheel,) = folder.glob("*.whl")
    python("-m", "pip", "install", "--no-deps", "--no-index", "--target", site, wheel)
    project.mkdir()
    # Without the site module, the .pth file that names the checkout is not read.
    path = os.pathsep.join([str(site), sysconfig.get_path("purelib")])
    return partial(python, "-S", cwd=project, env=os.environ | {"PYTHONPATH": path})


def test_every_included_message_works_from_the_wheel(tmp_path):
    run = installed(tmp_path)
    command = partial(run, "-m", "typedifact_cli")
    releases = {target.partition(".")[0] for target in unedifact.MESSAGES.values()}

    command("generate", *sorted(releases), "--out", "my_edi")
    assert tree(tmp_path / "project/my_edi") == tree(ROOT / "generated/unedifact")
    assert "no issues found" in run("-m", "mypy", "--strict", "my_edi")
    assert run("-c", ROUND_TRIPS, tmp_path).split() == list(unedifact.MESSAGES)

    # The tables of these three come from documents, not from table files.
    for release, kind in [("D01B", "BALANC"), ("D01B", "CONPVA"), ("D01C", "CONQVA")]:
        assert f"{kind}:D:{release[1:]}:UN" in command("inspect", release)
        sample = tmp_path / f"project/{kind}.edi"
        sample.write_text(command("sample", kind, "--release", release))
        assert f" {kind}:D:{release[1:]}:UN\n" in command("draft", sample)
    command("generate", "--for", "CONQVA.edi", "--out", "one")
    assert (tmp_path / "project/one/d01c/conqva/model.py").exists()
    assert "+ message CONPVA" not in command("diff", "D01B", "D04B")
