"""Whole texts: Python values as new text, formatting, and converting to another dialect."""
