"""Backtracking search guided by a tree decomposition of the constraint graph."""

from mabsolve.engines.decomposition.settings import TreeDecomposition

__all__ = ["TreeDecomposition"]
