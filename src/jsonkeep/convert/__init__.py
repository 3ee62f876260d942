"""A document in another dialect, with the same layout and comments."""
