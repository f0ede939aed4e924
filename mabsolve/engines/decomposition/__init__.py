"""Runs by MAC on a tree decomposition."""

from mabsolve.engines.decomposition.settings import TreeDecomposition

__all__ = ["TreeDecomposition"]
