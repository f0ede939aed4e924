"""The engines that search between two restarts, the restart sequences, and the results of a solve.

The restart loop and its workers are in this folder too, but are not public.
"""

from types import ModuleType

from mabsolve._support.moved import moved_module
from mabsolve.engines import (
    Backtracking,
    Constant,
    Geometric,
    Learning,
    LinearRelaxation,
    LocalSearch,
    Luby,
    Neighbourhood,
    TreeDecomposition,
)
from mabsolve.records.result import Result, Run, Status

__all__ = [
    "Backtracking",
    "Constant",
    "Geometric",
    "Learning",
    "LinearRelaxation",
    "LocalSearch",
    "Luby",
    "Neighbourhood",
    "Result",
    "Run",
    "Status",
    "TreeDecomposition",
]


def __getattr__(name: str) -> ModuleType:
    return moved_module(__name__, name)
