"""The settings of plain backtracking search."""

from dataclasses import KW_ONLY

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_integer, require_number
from mabsolve.engines.backtracking.tree import TreeSearch
from mabsolve.engines.contract import Engine
from mabsolve.engines.workspace import Workspace
from mabsolve.heuristics.machinery.settings import require_switches


@immutable
class Backtracking(Engine):
    """MAC with binary branching: x = a, then x != a.

    With `d_way`, a failed value is followed by the variable's next value, with no propagation between.
    A restart records nogoods down to the last refutation that took `nogood_share` of the run's conflicts:
    deeper ones save less than they cost to watch. Without `nogoods` it records none, and only growing cutoffs
    keep the search complete. An enumeration records them all in any case.
    With `dive_candidates`, once 200 decisions in a row have met no conflict, the heuristic is offered at most
    that many variables, and wide domains are no longer halved, so that a large easy problem is quick.
    """

    repairs = True

    _: KW_ONLY
    d_way: bool = False
    nogood_share: float = 0.0
    dive_candidates: int | None = None
    nogoods: bool = True

    def __post_init__(self) -> None:
        require_number("Backtracking: nogood_share", self.nogood_share, 0, 1)
        require_switches(self, "nogoods")
        if self.dive_candidates is not None:
            require_integer("Backtracking: dive_candidates", self.dive_candidates)

    def start(self, workspace: Workspace) -> TreeSearch:
        enumerating = workspace.enumerating
        return TreeSearch(
            workspace,
            d_way=bool(self.d_way),
            nogood_share=0.0 if enumerating else float(self.nogood_share),
            dive_candidates=self.dive_candidates or 0,
            recording=self.nogoods or enumerating,
        )
