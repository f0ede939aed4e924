"""The restart loop, restart sequences and results, with a folder for each way to make a run."""

from mabsolve.search.backtracking import Backtracking
from mabsolve.search.decomposition import TreeDecomposition
from mabsolve.search.learning import Learning
from mabsolve.search.local import LocalSearch
from mabsolve.search.neighbourhoods import Neighbourhood
from mabsolve.search.restarts import Constant, Geometric, Luby
from mabsolve.search.result import Result, Run, Status

__all__ = [
    "Backtracking",
    "Constant",
    "Geometric",
    "Learning",
    "LocalSearch",
    "Luby",
    "Neighbourhood",
    "Result",
    "Run",
    "Status",
    "TreeDecomposition",
]
