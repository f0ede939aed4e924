"""The bound of branch and bound."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import BOUNDS, Propagator, Store, set_max, set_min


class ObjectiveBound(Propagator):
    """The objective's variables are lexicographically better than the best values so far.

    The bound is not trailed, so search calls this again after each backtrack.
    """

    def __init__(self, store: Store, scope: Sequence[int], minimize: bool) -> None:
        Propagator.__init__(self, store, scope)
        self.best = store.arena.longs(self.arity)
        self.minimize = minimize
        self.active = False
        if self.arity > 1:
            self.watch_all(store, BOUNDS)

    def tighten(self) -> None:
        """Ask for better than the solution that the store holds."""
        self.active = self.arity > 0
        for i in range(self.arity):
            self.best[i] = self.scope[i].min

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
