"""Finishes a guide that a program has built: names its fields and classes, and prints it."""
