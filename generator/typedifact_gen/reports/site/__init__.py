"""Builds the static reference site that `typedifact docs` writes."""
