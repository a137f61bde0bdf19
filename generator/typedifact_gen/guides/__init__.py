"""Reads, checks and prints guide files; docs/guide-format.md describes their format."""
