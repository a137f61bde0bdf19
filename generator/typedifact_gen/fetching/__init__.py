"""Downloads a UN release, checks it and stores it."""
