"""Reads UN-typed messages as the small, named classes of a partner's guide, and writes those.

A generated `lines.py` describes the guide, and `binding` lays that over the UN's classes.
`object_reader` and `object_writer` then follow the lines. Each reports a fault where it
meets it, and goes on. What is wrong with one segment is said by `segment_faults` for both.
"""
