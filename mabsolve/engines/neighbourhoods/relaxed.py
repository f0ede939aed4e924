"""The shapes of neighbourhood that follow the latest solution of the linear relaxation."""

from typing import Any

import cython
from cython.cimports.mabsolve.engines.neighbourhoods.shape import Shape
from cython.cimports.mabsolve.engines.neighbourhoods.twin import Twin
from cython.cimports.mabsolve.propagation.kernel import LIMIT, Longs, Price, set_bounds

READING_PRICE = cython.declare(Price, 600)  # the shares of one variable
DECISION_PRICE = cython.declare(Price, 5)  # one pass over one decision


@cython.cclass
class Rins(Shape):
    """Frees first the decisions on which the relaxation and the current solution differ.

    Relaxation induced neighbourhood search, of Danna, Rothberg and Le Pape (2005).
    """

    lows: Longs  # by variable: the least value that has a share in the relaxation's solution
    highs: Longs

    def __init__(self, twin: Twin, layout: Any) -> None:
        Shape.__init__(self, twin, layout)
        self.lows, self.highs = (
            self.arena.longs(twin.store.n_variables),
            self.arena.longs(twin.store.n_variables),
        )

    def begin_run(self, main: Any) -> None:
        for i in range(self.twin.n_decisions):
            x = self.twin.decisions[i]
            shares = main.relaxed_shares(x)
            self.lows[x], self.highs[x] = min(shares, default=-LIMIT), max(shares, default=LIMIT)
            self.twin.store.spend(READING_PRICE)

    def choose(self, count: cython.int) -> None:
        twin = self.twin
        twin.shuffle()
        for i in range(twin.n_decisions):
            x = twin.decisions[i]
            if twin.n_freed < count and not self.lows[x] == self.highs[x] == twin.current[x]:
                twin.free(x)
        twin.store.work += DECISION_PRICE * twin.n_decisions
        Shape.choose(self, count)


@cython.cclass
class Rens(Rins):
    """Confines the other decisions to the roundings of the relaxation's solution, and not to the current one.

    Relaxation enforced neighbourhood search, of Berthold (2014).
    """

    def choose(self, count: cython.int) -> None:
        Shape.choose(self, count)

    def keep_rest(self) -> bool:
        twin, store = self.twin, self.twin.store
        for i in range(twin.n_decisions):
            x = store.variables + twin.decisions[i]
            if twin.freed_in[x.id] != twin.number and self.lows[x.id] <= x.max and self.highs[x.id] >= x.min:
                if not set_bounds(store, x, self.lows[x.id], self.highs[x.id]):
                    return bool(twin.network.abandon())
        store.work += DECISION_PRICE * twin.n_decisions
        return bool(twin.network.propagate())
