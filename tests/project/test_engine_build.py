"""The engine's build keeps its paths short for Windows, and fails only if it is told to."""

from importlib import import_module
from pathlib import Path
from unittest.mock import Mock

import pytest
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


@pytest.fixture
def hook_without_compiler(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "tools")
    module = import_module("build_engine")
    monkeypatch.setattr(module, "build", Mock(side_effect=OSError("no compiler")))
    hook = module.EngineHook(str(tmp_path), {}, None, None, "", "wheel", app=Mock())
    yield hook
    hook.finalize("standard", {}, "")


@pytest.mark.parametrize("value", ["", "0"])
def test_a_build_goes_on_without_the_engine(value, hook_without_compiler, monkeypatch):
    monkeypatch.setenv("TYPEDIFACT_REQUIRE_ENGINE", value)
    hook_without_compiler.initialize("standard", {})
    hook_without_compiler.app.display_warning.assert_called_once()


def test_a_build_that_requires_the_engine_fails(hook_without_compiler, monkeypatch):
    monkeypatch.setenv("TYPEDIFACT_REQUIRE_ENGINE", "1")
    with pytest.raises(OSError, match="no compiler"):
        hook_without_compiler.initialize("standard", {})


def test_a_free_threaded_build_cannot_require_it(hook_without_compiler, monkeypatch):
    monkeypatch.setenv("TYPEDIFACT_REQUIRE_ENGINE", "1")
    monkeypatch.setattr("sysconfig.get_config_var", {"Py_GIL_DISABLED": 1}.get)
    with pytest.raises(RuntimeError, match="free-threaded"):
        hook_without_compiler.initialize("standard", {})
