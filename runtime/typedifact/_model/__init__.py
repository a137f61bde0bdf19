"""Defines what a message holds, and how generated classes describe themselves."""
