"""Cuts a source into unparsed messages: whole, in plain form, and not yet typed.

`source` and `buffer` supply text, `scanner` cuts it into blocks of segments, and
`message_splitter` follows the envelopes through those blocks. None of this needs a
directory, or knows what a message's segments mean.
"""
