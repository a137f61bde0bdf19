"""The engine's build keeps its paths short enough for Windows."""

from importlib import import_module
from pathlib import Path

from helpers import ROOT
from setuptools.command.build_ext import build_ext


def test_no_path_repeats_the_scratch_folder_or_the_checkout(tmp_path, monkeypatch):
    objects = []

    def note_objects(command, extension):
        names = command.compiler.object_filenames(
            extension.sources, output_dir=command.build_temp
        )
        objects.extend(Path(name).resolve().relative_to(tmp_path) for name in names)

    monkeypatch.syspath_prepend(ROOT / "tools")
    monkeypatch.setattr(build_ext, "build_extension", note_objects)
    module = import_module("build_engine").build(ROOT, tmp_path)
    assert [path.with_suffix("").as_posix() for path in objects] == ["objects/compiled"]
    assert module.parent == tmp_path / "typedifact/_engine"
