"""One job: a competitor on an instance, in a process of its own under hard limits."""
