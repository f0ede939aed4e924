"""pick/dom."""

import cython
from cython.cimports.mabsolve.heuristics.machinery.ranking import RankingSelector
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve._support.validation import require_integer
from mabsolve.heuristics.machinery.settings import Heuristic


@immutable_with_own_repr
class Pick(Heuristic):
    """pick/dom: branch on the variable whose changes have caused the most pruning in failed propagations.

    It takes the greatest pick(x) / |D(x)| (Audemard, Lecoutre and Prud'homme, 2023). When a propagation
    fails, pick(x) grows for each time that x was picked from the propagation queue and caused Δ > 0
    deletions.

    Attributes:
        mode: The gain is 1 in mode 0, Δ in mode 1, 100 Δ / ΣΔ in mode 2, and that times (n − depth) / n in
            mode 3, for n variables.
    """

    mode: int = 3

    def __post_init__(self) -> None:
        require_integer("Pick: mode", self.mode, 0, 3)

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return PickSelector(self.mode).bind(context)


@cython.final
@cython.cclass
class PickSelector(RankingSelector):
    mode: cython.int

    def __init__(self, mode: int) -> None:
        RankingSelector.__init__(self, True)
        self.mode = mode
        self.needs_prunings = True

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        store = self.store
        prunings, first, end = store.prunings, store.node_prunings, store.n_prunings
        # A propagator may fail without removing anything: its pick then counts for one value, if no more.
        bare: cython.bint = store.trigger >= 0
        total: cython.double = 0
        for i in range(first, end):
            if prunings[i].trigger >= 0:
                total += prunings[i].removed
                bare &= prunings[i].turn != store.turn
        unit: cython.double = 1.0
        if self.mode >= 2:
            unit = 100.0 / max(total + bare, 1.0)
            if self.mode == 3:
                unit *= max(store.n_branchable - store.depth + 1, 0) / max(store.n_branchable, 1.0)
        if bare:
            self.scores[store.trigger] += unit
        if self.mode == 0:
            # A postponed propagator prunes in the turn that woke it, so a turn's prunings lie apart.
            picks = {
                prunings[i].turn: prunings[i].trigger for i in range(first, end) if prunings[i].trigger >= 0
            }
            for x in picks.values():
                self.scores[x] += 1.0
            return
        for i in range(first, end):
            if prunings[i].trigger >= 0:
                self.scores[prunings[i].trigger] += unit * prunings[i].removed
