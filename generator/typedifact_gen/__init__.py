"""Scrapes specifications and generates Python from them. Its only interface is the command line."""
