"""Variable and value orderings: which variable search branches on, and which value it tries first.

Each family has a file. In it, immutable settings such as `CHS` carry the formula, and their `start` makes the
running state of one solve, `CHSSelector`. To write your own, subclass Selector or ValueSelector.

In the formulas, D(x) is the current domain of the variable x and |D(x)| its size. wdeg(x), the weighted
degree, is the sum of the weights of the constraints of x that have another unassigned variable.
"""

from mabsolve.heuristics.abs import ABS
from mabsolve.heuristics.bound_impact import BoundImpact
from mabsolve.heuristics.chb import CHB
from mabsolve.heuristics.chs import CHS
from mabsolve.heuristics.classic import Ddeg, Deg, Dom, DomDdeg, DomDeg, DomThenDeg, Lexico
from mabsolve.heuristics.conflict_ordering import ConflictOrdering
from mabsolve.heuristics.declared_first import DeclaredFirst
from mabsolve.heuristics.deletions import Deletions
from mabsolve.heuristics.frba import FRBA
from mabsolve.heuristics.fully_assigned import FullyAssigned
from mabsolve.heuristics.ibs import IBS
from mabsolve.heuristics.last_conflict import LastConflict
from mabsolve.heuristics.machinery.selector import Context, Selector
from mabsolve.heuristics.machinery.settings import Heuristic
from mabsolve.heuristics.machinery.value_selector import ValueSelector
from mabsolve.heuristics.neighbourhood import LargeNeighbourhood
from mabsolve.heuristics.pick import Pick
from mabsolve.heuristics.random_order import RandomOrder, probing
from mabsolve.heuristics.relaxed import Diving, PseudoCosts, RelaxedValue
from mabsolve.heuristics.responsible import H1, H2, H3
from mabsolve.heuristics.shared import Shared
from mabsolve.heuristics.values import LargestValue, LastValue, LeastViolating, RandomValue, SmallestValue
from mabsolve.heuristics.vsids import VSIDS, AtomVSIDS
from mabsolve.heuristics.wdeg import CaCd, DomWdeg, Wdeg

__all__ = [
    "ABS",
    "CHB",
    "CHS",
    "FRBA",
    "H1",
    "H2",
    "H3",
    "IBS",
    "VSIDS",
    "AtomVSIDS",
    "BoundImpact",
    "CaCd",
    "ConflictOrdering",
    "Context",
    "Ddeg",
    "DeclaredFirst",
    "Deg",
    "Deletions",
    "Diving",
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
    "LeastViolating",
    "Lexico",
    "Pick",
    "PseudoCosts",
    "RandomOrder",
    "RandomValue",
    "RelaxedValue",
    "Selector",
    "Shared",
    "SmallestValue",
    "ValueSelector",
    "Wdeg",
    "probing",
]
