"""Backtracking search that maintains arc consistency (MAC), with binary or d-way branching."""

from mabsolve.engines.backtracking.settings import Backtracking

__all__ = ["Backtracking"]
