"""What ISO 9735 fixes for every message: separators, numbers, trailers, and findings."""
