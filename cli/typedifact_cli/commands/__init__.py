"""Holds one function for each command. Its docstring is the help text, and `main` lists it."""
