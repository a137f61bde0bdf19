"""Exports the score that tells text from mojibake. Its patterns are slow to compile."""

from .._scanning.mojibake import mojibake_score
