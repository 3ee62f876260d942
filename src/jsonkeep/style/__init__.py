"""What the file's author does: the search for a precedent, what it shows, and the defaults."""
