"""Local search on weighted violations. It evaluates a graph of the stated problem, and does not propagate."""

from mabsolve.engines.local.settings import LocalSearch

__all__ = ["LocalSearch"]
