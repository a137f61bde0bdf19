"""Which messages a run takes out of a package. The old code is read as text, never run."""

import re
from pathlib import PurePosixPath

from ..output.folder import Plan

_INDEX_ENTRY = re.compile(
    r"""["']([^"'\n]+)["']:[\s(]*["'](\w+?)_?\.(\w+?)_?:\w+["']"""
)
_GUIDE_CLASS = re.compile(r"(?m)^class (\w+)\(\s*GuideMessage\b")


def removed_messages(plan: Plan) -> list[str]:
    """As `--messages` names them, and a guide's as `acme.Order`. Ask before the plan is applied."""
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
            before, after = _index(old), _index(new)
            removed += [
                identifier if name in after.values() else name
                for identifier, name in before.items()
                if after.get(identifier) != name
            ]
    return sorted(removed)


def _index(text: str) -> dict[str, str]:
    return {
        identifier: f"{release}:{kind}".upper()
        for identifier, release, kind in _INDEX_ENTRY.findall(text)
    }
