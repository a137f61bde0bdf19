"""The tree that `show` prints."""

from .printing import Tree

__all__ = ["Tree"]
