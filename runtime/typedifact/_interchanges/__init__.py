"""Reads and writes messages in their envelopes."""
