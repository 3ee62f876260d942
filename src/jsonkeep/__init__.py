"""Edit JSON and its relaxed dialects without disturbing the rest of the file."""

__version__ = "0.1.0"
