"""Builds the CONTRL that answers an interchange, and reads one that a partner sent."""
