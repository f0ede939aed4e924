"""The engines: the ways to make a run, each in its own folder. `contract.py` says what one provides.

`mabsolve.search` exports their settings.
"""

from mabsolve.engines.backtracking import Backtracking
from mabsolve.engines.decomposition import TreeDecomposition
from mabsolve.engines.learning import Learning
from mabsolve.engines.local import LocalSearch
from mabsolve.engines.neighbourhoods import Neighbourhood
from mabsolve.engines.restarts import Constant, Geometric, Luby

__all__ = [
    "Backtracking",
    "Constant",
    "Geometric",
    "Learning",
    "LocalSearch",
    "Luby",
    "Neighbourhood",
    "TreeDecomposition",
]
