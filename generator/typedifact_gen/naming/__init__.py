"""Chooses the Python name of everything in a release."""
