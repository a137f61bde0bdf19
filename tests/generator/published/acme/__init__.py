"""Writes the published guide of Acme, an invented company, in many layouts.

`content.py` is what the guide says, and each function of `layouts.py` prints it on a `Sheet`,
which `pdf.py` or `word.py` turns into a file. To rewrite the two files in examples/:

    cd tests && ../.venv/bin/python -m generator.published.acme

With a folder as its argument, that command writes every layout there instead.
"""
