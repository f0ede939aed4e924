"""Variable and value orderings.

A built-in heuristic is immutable settings, whose `start` makes a compiled Selector for one solve. To write
your own, subclass Selector or ValueSelector.
"""

from mabsolve.heuristics.activity import ABS, CHB, FRBA, IBS, Pick
from mabsolve.heuristics.base import Heuristic
from mabsolve.heuristics.classic import Ddeg, Deg, Dom, DomDdeg, DomDeg, DomThenDeg, Lexico, RandomOrder
from mabsolve.heuristics.selector import Context, Selector
from mabsolve.heuristics.sharing import Shared
from mabsolve.heuristics.value_choice import ValueSelector
from mabsolve.heuristics.values import BoundImpact, LargestValue, LastValue, RandomValue, SmallestValue
from mabsolve.heuristics.weighting import CHS, H1, H2, H3, CaCd, Deletions, DomWdeg, FullyAssigned, Wdeg
from mabsolve.heuristics.wrappers import (
    ConflictOrdering,
    DeclaredFirst,
    LargeNeighbourhood,
    LastConflict,
    probing,
)

__all__ = [
    "ABS",
    "CHB",
    "CHS",
    "FRBA",
    "H1",
    "H2",
    "H3",
    "IBS",
    "BoundImpact",
    "CaCd",
    "ConflictOrdering",
    "Context",
    "Ddeg",
    "DeclaredFirst",
    "Deg",
    "Deletions",
    "Dom",
    "DomDdeg",
    "DomDeg",
    "DomThenDeg",
    "DomWdeg",
    "FullyAssigned",
    "Heuristic",
    "LargeNeighbourhood",
    "LargestValue",
    "LastConflict",
    "LastValue",
    "Lexico",
    "Pick",
    "RandomOrder",
    "RandomValue",
    "Selector",
    "Shared",
    "SmallestValue",
    "ValueSelector",
    "Wdeg",
    "probing",
]
