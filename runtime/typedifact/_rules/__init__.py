"""Holds the rules for segments and segment tables, which reading and writing share."""
