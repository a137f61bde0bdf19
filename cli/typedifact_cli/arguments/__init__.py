"""Declares the options that commands share, and turns their values into library objects."""
