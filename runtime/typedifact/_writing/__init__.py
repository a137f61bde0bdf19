"""From typed messages to text."""
