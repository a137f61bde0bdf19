"""Messages to JSON values, and back."""
