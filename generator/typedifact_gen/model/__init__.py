"""Defines the intermediate model, which the scrapers build and every later stage reads."""
