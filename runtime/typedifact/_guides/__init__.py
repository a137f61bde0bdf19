"""Reads UN-typed messages as the small, named classes of a partner's guide, and writes those.

As for UN messages, generated code handles what is valid and raises `Irregular` at the
rest. The `careful_*` modules then interpret the guide's lines, and make the findings.
"""
