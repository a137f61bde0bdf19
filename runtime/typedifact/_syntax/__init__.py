"""Holds what ISO 9735 fixes for every message, such as separators, and the findings."""
