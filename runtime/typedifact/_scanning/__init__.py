"""Cuts a source into unparsed messages: whole, in plain form, and not yet typed.

`framer` is the state machine, which takes text and returns the events of `events`. It
does no I/O: only `source` reads. None of this needs a directory, or knows what a
message's segments mean.
"""
