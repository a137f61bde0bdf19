"""The message classes that programs see, and finding the one for a header."""
