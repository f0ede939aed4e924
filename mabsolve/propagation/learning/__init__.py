"""What the kernel keeps for clause learning: atoms, a log of them, views of past domains, and clauses."""
