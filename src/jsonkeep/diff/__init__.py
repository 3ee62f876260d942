"""What differs between two sequences, or two texts."""
