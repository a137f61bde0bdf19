"""Compiles the optional engine: as a hook of the build backend, or by hand into a folder."""

import os
import shutil
import sys
import sysconfig
import tempfile
from contextlib import chdir
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = "typedifact/_engine"
MODULE = f"compiled{sysconfig.get_config_var('EXT_SUFFIX')}"


def build(root: Path, scratch: Path) -> Path:
    """Compiles the extension module in `scratch`, and returns its path."""
    from Cython.Compiler.Main import compile as translate
    from setuptools import Distribution, Extension

    scratch.mkdir(parents=True, exist_ok=True)
    source = root.resolve() / "runtime" / PACKAGE / "compiled.pyx"
    if translate(str(source), output_file=str(scratch / "compiled.c")).num_errors:
        raise RuntimeError(f"Cython cannot translate {source}")
    # Debugging symbols would be most of its size. gcc and clang both take this flag.
    flags = [] if sys.platform == "win32" else ["-g0"]
    module = Extension(
        "typedifact._engine.compiled", ["compiled.c"], extra_compile_args=flags
    )
    command: Any = Distribution({"ext_modules": [module]}).get_command_obj("build_ext")
    command.build_lib = "."
    command.build_temp = "objects"
    # An object file's path repeats that of its source. With absolute paths it could
    # pass the 260 characters that Windows allows.
    with chdir(scratch):
        command.ensure_finalized()
        command.run()
        return Path(command.get_ext_fullpath(module.name)).resolve()


class EngineHook(BuildHookInterface[Any]):
    """Puts the engine into a wheel or an editable install, or warns if it cannot be built.

    With TYPEDIFACT_REQUIRE_ENGINE=1 the build fails instead, as that of a release must.
    """

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        is_required = os.environ.get("TYPEDIFACT_REQUIRE_ENGINE", "") not in ("", "0")
        in_place = root / "runtime" / PACKAGE / MODULE
        if version == "editable":
            # A module built from older source must go even if this build fails. Nor may it
            # be written over: a running program may have it mapped.
            in_place.unlink(missing_ok=True)
        self._scratch = tempfile.TemporaryDirectory()
        if sysconfig.get_config_var("Py_GIL_DISABLED"):
            if is_required:
                raise RuntimeError("a free-threaded Python cannot use the engine")
            return  # _engine/loading.py would not import it
        try:
            module = build(root, Path(self._scratch.name))
        except Exception as error:  # each platform fails in its own way
            if is_required:
                raise
            self.app.display_warning(
                f"typedifact goes without its compiled engine, and is slower: {error}"
            )
            return
        if version == "editable":
            shutil.copy(module, in_place)
        else:
            build_data["force_include"][str(module)] = f"{PACKAGE}/{MODULE}"
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], path: str) -> None:
        self._scratch.cleanup()
