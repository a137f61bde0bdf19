"""Works out which specifications and messages a run of `generate` or `diff` is about."""
