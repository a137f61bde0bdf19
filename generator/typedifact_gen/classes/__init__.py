"""Finds the class for a message, or says how to get one."""
