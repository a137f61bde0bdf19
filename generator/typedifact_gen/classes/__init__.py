"""Finds the class for a message, and generates it into a cache if no package has it."""
