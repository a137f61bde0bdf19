"""Holds the optional engine: the fast path once more, compiled from Cython."""
