"""Converts messages, guide objects and interchanges to and from JSON, XML and CSV.

Each of the three folders is a stage, which stands just below the class whose methods call it.
"""
