"""One reader for each layout of specification text. All give the nodes of `model`."""
