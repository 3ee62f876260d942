"""What lies between members: lines, gaps, and who owns each comment."""
