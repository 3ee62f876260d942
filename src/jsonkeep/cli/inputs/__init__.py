"""What to read: files, folders and standard input."""
