"""What every edit works on: the tree under edit, the values to write, and their equality."""
