"""Turns unparsed messages into typed ones, by the fast path or the careful path."""
