"""The settings of plain backtracking search."""

from dataclasses import dataclass

from mabsolve.heuristics import Context
from mabsolve.search.nogoods import Nogoods
from mabsolve.search.objective import ObjectiveBound
from mabsolve.search.tree import TreeSearch


@dataclass(frozen=True, kw_only=True)
class Backtracking:
    """MAC with binary branching: x = a, then x != a.

    With `d_way`, a failed value is followed by the next value of the same variable, with no propagation between.
    """

    d_way: bool = False

    def start(self, context: Context, nogoods: Nogoods, bound: ObjectiveBound, enumerating: bool) -> TreeSearch:
        return TreeSearch(context, nogoods, bound, bool(self.d_way))
