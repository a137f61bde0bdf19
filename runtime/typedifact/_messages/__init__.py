"""Holds the message classes that programs see, and finds the class for a header."""
