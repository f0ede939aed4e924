"""What a solve leaves behind: its `Result`, a `Run` for each restart, and traces of those."""
