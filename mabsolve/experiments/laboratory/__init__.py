"""Recording the arms of a strategy once, and then replaying and tuning policies on them."""
