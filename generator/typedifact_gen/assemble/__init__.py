"""Assembles scraped definitions into complete releases, and checks guides against them."""
