"""The options that commands share, and the files that they are given."""
