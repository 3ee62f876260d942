"""What every layer uses: problems, the wording of messages, and comparing sequences."""
