"""Times `typedifact import` on the longest published guide at hand."""

from measuring import DATA, python, race, row, table

from typedifact_gen.published.importing import import_guide
from typedifact_gen.published.pdf import read_pdf

_PEAK = (
    "import pathlib, sys; from typedifact_gen.published.importing import import_guide\n"
    "import_guide(pathlib.Path(sys.argv[1]), [pathlib.Path(sys.argv[2])])\n"
    "print(pathlib.Path('/proc/self/status').read_text().split('VmHWM:')[1].split()[0])"
)


def importing() -> None:
    """Compares a whole import with reading the words and ruling lines alone."""
    if DATA is None:
        return
    path = DATA / "published/bdew-utilmd-d11a-g1.0a.pdf"
    archive = DATA / "directories/d11a.zip"
    words, whole = race(
        lambda: read_pdf(path.read_bytes(), lambda *_: None),
        lambda: import_guide(path, [archive]),
        rounds=3,
    )
    peak = int(python("-c", _PEAK, path, archive)) / 1000
    table("Importing", "Reading the words", "The whole import", "Share", "Peak memory")
    share = f"{whole / words:.1f} times as long"
    row(
        "UTILMD, 169 pages", f"{words:.1f} s", f"{whole:.1f} s", share, f"{peak:.0f} MB"
    )
