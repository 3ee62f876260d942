"""What is wrong with a text: syntax errors, findings, repair and schemas."""
