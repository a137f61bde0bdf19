"""Implements the `typedifact` command, which reads arguments and prints results."""
