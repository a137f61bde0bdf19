"""Finds the messages that a run would remove from a package.

The old code is read as text, and never run.
"""

import re
from pathlib import PurePosixPath

from ..output.folder import FolderUpdate

_INDEX_ENTRY = re.compile(
    r"""["']([^"'\n]+)["']:[\s(]*["'](\w+?)_?\.(\w+?)_?:\w+["']"""
)
_GUIDE_CLASS = re.compile(r"(?m)^class (\w+)\(\s*GuideMessage\b")


def removed_messages(plan: FolderUpdate) -> list[str]:
    """Returns the messages that a plan removes. Call it before the plan is applied.

    They are named as `--messages` names them, and those of a guide as in `acme.Order`.
    """
    removed: list[str] = []
    for path in (*plan.changed, *plan.stale):
        parts = PurePosixPath(path).parts
        if parts != ("__init__.py",) and parts[1:] != ("model.py",):
            continue
        try:
            old = (plan.folder / path).read_text("utf-8", "replace")
        except OSError:
            continue
        new = plan.changed.get(path, b"").decode()
        if parts[1:]:
            kept = _GUIDE_CLASS.findall(new)
            names = _GUIDE_CLASS.findall(old)
            removed += [f"{parts[0]}.{name}" for name in names if name not in kept]
        else:
            after = _index(new)
            removed += [
                identifier if name in after.values() else name
                for identifier, name in _index(old).items()
                if after.get(identifier) != name
            ]
    return sorted(removed)


def _index(text: str) -> dict[str, str]:
    """Returns `RELEASE:TYPE` for each identifier that a package's `__init__.py` lists."""
    return {
        identifier: f"{release}:{message_type}".upper()
        for identifier, release, message_type in _INDEX_ENTRY.findall(text)
    }
