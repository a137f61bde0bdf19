"""Does the work of the commands that read interchanges. Nothing here prints."""
