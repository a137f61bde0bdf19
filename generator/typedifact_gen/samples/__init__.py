"""Makes the sample interchanges of the command `sample`, and the examples of the site."""
