"""The linear relaxation of a knapsack."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    BOUNDS,
    LATER,
    MAX,
    MIN,
    Longs,
    Price,
    Propagator,
    Store,
    charge,
    floor_div,
    i64,
    set_max,
    set_min,
)
from cython.cimports.mabsolve.propagation.propagators.pacing import Pace, is_due, paced

CALL_PRICE = cython.declare(Price, 10)  # a call, even one that pacing skips
ITEM_PRICE = cython.declare(Price, 8)  # each item, when the relaxation is solved


@cython.final
@cython.cclass
class FractionalKnapsack(Propagator):
    """scope is the items by decreasing profit per unit of weight, a limit on weight, and a floor on profit.

    The variables are distinct. Dantzig's bound caps the profit, and reduced costs at the critical item bound
    each variable. The sums are posted too, so this is paced.
    """

    weights: Longs  # not negative, like the profits
    profits: Longs
    pace: Pace

    def __init__(
        self, store: Store, scope: Sequence[int], weights: Sequence[int], profits: Sequence[int]
    ) -> None:
        Propagator.__init__(self, store, scope)
        self.weights, self.profits = store.arena.longs_of(weights), store.arena.longs_of(profits)
        self.priority, self.price = LATER, CALL_PRICE
        for i in range(self.arity):
            self.watch(
                store, self.scope[i], BOUNDS if i < self.arity - 2 else MAX if i < self.arity - 1 else MIN
            )

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if not is_due(cython.address(self.pace)):
            return True
        charge(store, ITEM_PRICE * self.arity)
        clock = store.clock
        consistent = self.relax(store)
        return paced(cython.address(self.pace), consistent, store.clock != clock)

    @cython.cfunc
    @cython.exceptval(check=False)
    def relax(self, store: Store) -> cython.bint:
        n, weights, profits = self.arity - 2, self.weights, self.profits
        room, floor = self.scope[n].max, self.scope[n + 1]
        profit: i64 = 0
        for i in range(n):
            room -= weights[i] * self.scope[i].min
            profit += profits[i] * self.scope[i].min
        if room < 0:
            return False
        critical = 0
        while critical < n:
            extra = self.scope[critical].max - self.scope[critical].min
            if weights[critical] * extra > room:
                break
            room -= weights[critical] * extra
            profit += profits[critical] * extra
            critical += 1
        if critical == n:
            return True
        # Everything from here on is scaled by the critical weight.
        scale, price = weights[critical], profits[critical]
        bound = profit * scale + room * price
        slack = bound - floor.min * scale
        if not set_max(store, floor, floor_div(bound, scale)):
            return False
        for i in range(n):
            x = self.scope[i]
            gain = profits[i] * scale - weights[i] * price
            if gain * (x.max - x.min) > slack:
                set_min(store, x, x.max - slack // gain)
            elif -gain * (x.max - x.min) > slack:
                set_max(store, x, x.min + slack // -gain)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def wakes_when_learning(self, tag: cython.int) -> cython.bint:
        return False
