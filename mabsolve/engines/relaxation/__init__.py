"""Clause learning with a linear relaxation at each node."""

from mabsolve.engines.relaxation.settings import LinearRelaxation

__all__ = ["LinearRelaxation"]
