"""What reaches the user: the standard streams, messages, JSON and the progress bar."""
