"""From a source to frames: whole messages in plain form, not yet typed."""
