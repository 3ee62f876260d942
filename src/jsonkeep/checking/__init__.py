"""What is wrong with a text: syntax errors, findings and repair."""
