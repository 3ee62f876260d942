"""What reaches the user: the standard streams, messages, reports and JSON."""
