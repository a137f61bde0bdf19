"""Provides what the package and the site both need: templates, and a folder to write to."""
