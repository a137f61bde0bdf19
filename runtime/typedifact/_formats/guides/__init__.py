"""Converts the objects of a guide to and from JSON, from XML, and to CSV."""
