"""Runs Python, with these arguments, on a copy of the runtime whose engine has AddressSanitizer."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from build_engine import PACKAGE, build

ROOT = Path(__file__).resolve().parent.parent
FLAGS = "-fsanitize=address -O1"


def main() -> int:
    os.environ.update(CFLAGS=FLAGS, LDFLAGS=FLAGS)
    library = subprocess.check_output(["gcc", "-print-file-name=libasan.so"], text=True)
    with tempfile.TemporaryDirectory() as scratch:
        runtime = shutil.copytree(ROOT / "runtime", Path(scratch, "runtime"))
        shutil.copy(build(ROOT, Path(scratch, "build")), runtime / PACKAGE)
        environment = os.environ | {
            "PYTHONPATH": str(runtime),
            "LD_PRELOAD": library.strip(),
            # Python's own allocator would hide the ends of objects, and Python itself
            # never frees everything. A test counts leaked objects instead.
            "PYTHONMALLOC": "malloc",
            "ASAN_OPTIONS": f"detect_leaks=0:log_path={scratch}/report",
            "TYPEDIFACT_PURE": "",
        }
        check = f"import typedifact._engine.compiled as c; assert c.__file__.startswith({scratch!r})"
        subprocess.run([sys.executable, "-c", check], env=environment, check=True)
        status = subprocess.call([sys.executable, *sys.argv[1:]], env=environment)
        # On standard error a report would be lost with the output that pytest captures.
        reports = [path.read_text() for path in Path(scratch).glob("report.*")]
        sys.stderr.writelines(reports)
        return status or int(bool(reports))


if __name__ == "__main__":
    sys.exit(main())
