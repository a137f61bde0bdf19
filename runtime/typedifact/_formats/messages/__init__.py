"""Converts the UN's messages to and from JSON, and the XML of ISO/TS 20625, by their layouts."""
