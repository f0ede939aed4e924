"""The engines: the ways to search between two restarts. Each has its own folder.

The classes here are their settings, and the restart sequences that end a run. `mabsolve.search` exports the
same names. `contract.py` says what an engine must provide.
"""

from mabsolve.engines.backtracking import Backtracking
from mabsolve.engines.decomposition import TreeDecomposition
from mabsolve.engines.learning import Learning
from mabsolve.engines.local import LocalSearch
from mabsolve.engines.neighbourhoods import Neighbourhood
from mabsolve.engines.relaxation import LinearRelaxation
from mabsolve.engines.restarts import Constant, Geometric, Luby

__all__ = [
    "Backtracking",
    "Constant",
    "Geometric",
    "Learning",
    "LinearRelaxation",
    "LocalSearch",
    "Luby",
    "Neighbourhood",
    "TreeDecomposition",
]
