"""The settings of plain backtracking search."""

from dataclasses import dataclass

from mabsolve.heuristics import Context
from mabsolve.search.nogoods import Nogoods
from mabsolve.search.objective import ObjectiveBound
from mabsolve.search.tree import TreeSearch
from mabsolve.validation import require_number


@dataclass(frozen=True, kw_only=True)
class Backtracking:
    """MAC with binary branching: x = a, then x != a.

    With `d_way`, a failed value is followed by the next value of the same variable, with no propagation between.
    A restart records nogoods down to the last refutation that took `nogood_share` of the run's conflicts:
    deeper ones save less than they cost to watch. An enumeration records them all.
    """

    d_way: bool = False
    nogood_share: float = 0.0

    def __post_init__(self) -> None:
        require_number("Backtracking: nogood_share", self.nogood_share, 0, 1)

    def start(self, context: Context, nogoods: Nogoods, bound: ObjectiveBound, enumerating: bool) -> TreeSearch:
        return TreeSearch(context, nogoods, bound, bool(self.d_way), 0.0 if enumerating else float(self.nogood_share))
