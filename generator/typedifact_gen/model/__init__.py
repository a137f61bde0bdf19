"""The intermediate model, which every later stage reads."""
