"""From frames to typed messages."""
