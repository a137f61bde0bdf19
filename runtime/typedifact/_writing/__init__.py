"""Turns messages into text and validates them, by the fast path or the careful path."""
