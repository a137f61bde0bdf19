"""The static reference site."""
