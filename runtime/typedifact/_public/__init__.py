"""Defines `Interchange` and `GuideMessage`, whose methods call the stages below."""
