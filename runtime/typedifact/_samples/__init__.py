"""Makes up valid objects, for `typedifact.testing`, the command `sample` and the site."""
