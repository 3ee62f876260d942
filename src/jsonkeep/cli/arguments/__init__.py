"""What the user typed: options, FILE, PATH and VALUE."""
