"""Finding members: by path, by JSONPath and by reference."""
