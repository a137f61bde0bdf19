"""Prints the tree of the `show` command."""

from .printing import Tree

__all__ = ["Tree"]
