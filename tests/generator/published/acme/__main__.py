"""Rewrites the two files in examples/, or writes every layout to the given folder."""

import sys
from pathlib import Path

from helpers import ROOT

from .files import EXAMPLES, FILES, document

if sys.argv[1:]:
    targets = {Path(sys.argv[1], name): name for name in FILES}
else:
    targets = {ROOT / "examples" / file: name for file, name in EXAMPLES.items()}
for path, name in targets.items():
    path.write_bytes(document(name))
