"""Turns releases and guides into a Python package: names, then views, then modules.

A view holds the finished pieces of source text for one thing, so that a template only has
to print them.
"""
