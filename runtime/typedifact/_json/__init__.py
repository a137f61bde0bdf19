"""Converts messages to JSON values, and back."""
