"""The best cost so far, and what search asks of the next solution."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import BOUNDS, LIMIT, Propagator, Store, set_max, set_min
from cython.cimports.mabsolve.propagation.network import Network


class ObjectiveBound(Propagator):
    """Requires the objective's variables to be lexicographically better than in the best solution so far.

    The bound is not trailed, so search calls this again after each backtrack.

    `stride` is the improvement that a run tries for first. It doubles for as long as runs achieve it, so
    that an objective with a wide range is not improved by 1 at a time.
    """

    def __init__(self, store: Store, scope: Sequence[int], minimize: bool) -> None:
        Propagator.__init__(self, store, scope)
        self.best = store.arena.longs(self.arity)
        self.minimize = minimize
        self.active = False
        self.stride = 1
        if self.arity > 1:
            self.watch_all(store, BOUNDS)

    def tighten(self) -> None:
        """Ask for better than the solution that the store holds."""
        if self.active and self.arity == 1:
            reached = abs(self.scope[0].min - self.best[0]) >= self.stride
            self.stride = min(2 * self.stride, LIMIT // 2) if reached else max(1, self.stride // 2)
        self.active = self.arity > 0
        for i in range(self.arity):
            self.best[i] = self.scope[i].min

    def enforce(self, network: Network) -> bool:
        """At the root, propagate the bound. Return False if nothing is left to search."""
        return bool(network.propagate() if self.propagate(network.store) else network.abandon())

    def shorten_stride(self) -> None:
        """Try for a smaller improvement, since a run has ended without a solution."""
        self.stride = max(1, self.stride // 4)

    def target(self) -> int | None:
        """Return the cost that the next run aims at, unless any better one will do."""
        if self.stride == 1:
            return None
        return self.best[0] - self.stride if self.minimize else self.best[0] + self.stride

    def propagate(self, store: Store) -> cython.bint:
        if not self.active:
            return True
        for i in range(self.arity):
            x = self.scope[i]
            strict = 1 if i == self.arity - 1 else 0
            if self.minimize:
                if not set_max(store, x, self.best[i] - strict):
                    return False
            elif not set_min(store, x, self.best[i] + strict):
                return False
            if x.size > 1 or x.min != self.best[i]:
                break
        return True
