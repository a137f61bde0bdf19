"""One function for each command, which `main` lists."""
