"""Messages in their envelopes: read, written, and as JSON."""
