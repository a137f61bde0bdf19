"""Converts whole interchanges to and from JSON and XML, one message at a time."""
