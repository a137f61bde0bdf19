"""Reads a file for a command: its findings, or the objects of a guide."""
