"""From the arguments and settings of a command to its specifications."""
