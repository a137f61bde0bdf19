"""The `typedifact` command."""
