"""`typedifact draft`: from a partner's files to a guide that they follow."""
