"""Imports a partner's published guide, from PDF, Word or XML, for `typedifact import`.

The steps are those of `importing.py`. A PDF and a Word file both become pages of words.
The segment tables are found there by what every layout shares: the ids of the elements,
in the order of the UN's directory.
"""
