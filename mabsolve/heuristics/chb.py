"""Conflict-history branching, which scores variables. CHS, which scores constraints, is in chs.py."""

from dataclasses import KW_ONLY

import cython
from cython.cimports.mabsolve.heuristics.machinery.ranking import RankingSelector, only_wiped
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.propagation.kernel import Longs, i64

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve._support.validation import require_number
from mabsolve.heuristics.machinery.settings import Heuristic, require_switches


@immutable_with_own_repr
class CHB(Heuristic):
    """Conflict-history branching: branch on the variable whose reductions have come closest to failures.

    It takes the greatest Q(x) / |D(x)|. Q starts at 0.05. Each variable that a node reduces gets
    Q ← (1 − α) Q + α r, where r is 1 if the node fails and else 0.9 / (failures since x was last reduced in a
    failure + 1). From Liang, Ganesh, Poupart and Czarnecki (2016), with Gecode's constants.

    Attributes:
        alpha0: The first step size α, which falls by 1e-6 at each failure down to 0.06.
        over_domain: If False, Q(x) is not divided by the size of the domain.
    """

    alpha0: float = 0.4
    _: KW_ONLY
    over_domain: bool = True

    def __post_init__(self) -> None:
        require_number("CHB: alpha0", self.alpha0, 0, 1, above=True)
        require_switches(self, "over_domain")

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return CHBSelector(self.alpha0, self.over_domain).bind(context)


@cython.final
@cython.cclass
class CHBSelector(RankingSelector):
    alpha: cython.double
    failures: i64
    dates: Longs

    def __init__(self, alpha: float, over_domain: bool) -> None:
        RankingSelector.__init__(self, over_domain)
        self.alpha = alpha

    def setup(self) -> None:
        RankingSelector.setup(self)
        self.dates = self.arena.longs(self.store.n_variables)
        for x in range(self.store.n_variables):
            self.scores[x] = 0.05

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.update(consistent)

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.update(consistent)

    @cython.cfunc
    @cython.exceptval(check=False)
    def update(self, consistent: cython.bint) -> cython.void:
        if not consistent:
            self.failures += 1
            if self.alpha > 0.06:
                self.alpha -= 1e-6
        for i in range(self.store.node_start, self.store.trail.n_snapshots):
            self.reward(self.store.trail.snapshots[i].variable.id, consistent)
        if only_wiped(self.store):
            self.reward(self.store.wiped, consistent)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def reward(self, x: cython.int, consistent: cython.bint) -> cython.void:
        if not consistent:
            self.dates[x] = self.failures
        reward: cython.double = 0.9 / (self.failures - self.dates[x] + 1) if consistent else 1.0
        self.scores[x] += self.alpha * (reward - self.scores[x])
