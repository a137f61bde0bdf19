"""Reads and writes messages in their envelopes, as EDIFACT and as JSON."""
