"""Deals with the process and its terminal: streams, signals, and all that is printed."""
