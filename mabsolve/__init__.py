"""Constraint solving with restarts, where a bandit picks the branching heuristic."""
__version__ = "0.1.0"
