"""The Python emitter: names, ready-to-print views, and the modules of a package."""
