"""Downloads a UN release, checks it and keeps it."""
