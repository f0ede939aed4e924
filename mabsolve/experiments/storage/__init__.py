"""What a campaign records, and the file that keeps it."""
