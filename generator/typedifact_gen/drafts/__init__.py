"""Drafts a guide from a partner's files, for `typedifact draft`."""
