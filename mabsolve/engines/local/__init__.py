"""Local search on weighted violations. It has a graph of its own, made from the problem as it was stated."""

from mabsolve.engines.local.settings import LocalSearch

__all__ = ["LocalSearch"]
