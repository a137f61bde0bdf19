"""Reads specification text into the nodes of `model`, with one module for each source layout.

`sources` is the way in: it recognises a file's layout and calls that layout's reader.
"""
