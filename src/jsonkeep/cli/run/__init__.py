"""Doing a command's work on each input, and showing what came of it."""
