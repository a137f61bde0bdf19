"""Sorts what partners send into accepted and rejected messages, by the verdict of CONTRL."""
