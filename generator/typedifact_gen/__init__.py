"""The generator: scrape, assemble, check, name, render. Its interface is the command line."""
