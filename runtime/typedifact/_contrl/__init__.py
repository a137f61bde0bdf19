"""Builds the CONTRL message that acknowledges or rejects an interchange."""
