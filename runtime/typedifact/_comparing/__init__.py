"""Lists the differences between two messages, or two objects of a guide."""
