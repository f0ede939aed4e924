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
    """Depth-first search that propagates at each node (MAC: maintaining arc consistency).

    It branches on x = a, then on x != a. At a restart it records nogoods, which keep later runs out of the
    subtrees that this one refuted.

    Attributes:
        d_way: After a value fails, try the variable's next value, with no propagation between.
        nogood_share: Record nogoods only down to the last refutation that took this share of the run's
            conflicts. Deeper ones save less than they cost to watch.
        dive_candidates: Once 200 decisions in a row have met no conflict, offer the heuristic at most this
            many variables, and stop halving wide domains, so that a large easy problem is quick.
        nogoods: If False, record none, so that only growing cutoffs keep the search complete. An enumeration
            records all nogoods, whatever this and `nogood_share` say.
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
        """Return this engine's running state for one solve. The solver calls this."""
        enumerating = workspace.enumerating
        return TreeSearch(
            workspace,
            d_way=bool(self.d_way),
            nogood_share=0.0 if enumerating else float(self.nogood_share),
            dive_candidates=self.dive_candidates or 0,
            recording=self.nogoods or enumerating,
        )
