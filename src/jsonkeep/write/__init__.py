"""Whole texts: new ones from data, and old ones laid out afresh."""
