"""Probing: what both values of a Boolean imply holds at the root (Savelsbergh, 1994)."""

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    Arena,
    Ints,
    Longs,
    Price,
    Store,
    assign,
    i64,
    set_bounds,
)
from cython.cimports.mabsolve.propagation.network import Network

PROBE_PRICE = cython.declare(Price, 100)  # the work of one probe, besides its propagation


@cython.final
@cython.cclass
class Probing:
    network: Network
    store: Store
    arena: Arena
    following: cython.int  # the next variable to probe
    narrowed_by: Ints  # by variable: 1 + the latest variable whose first value narrowed it
    lows: Longs  # by variable: its bounds under that value, and then under either
    highs: Longs
    common: Ints  # the variables that both values narrowed

    def __init__(self, network: Network) -> None:
        self.network, self.store, self.arena = network, network.store, Arena()
        n = self.store.n_variables
        self.following, self.narrowed_by, self.common = 0, self.arena.ints(n), self.arena.ints(n)
        self.lows, self.highs = self.arena.longs(n), self.arena.longs(n)

    def probe(self, most_work: i64) -> bool:
        """At a propagated root, go on through the variables. Return False if nothing is left to search."""
        end = self.store.work + most_work
        while self.following < self.store.n_variables and self.store.work < end:
            self.following += 1
            if self.store.variables[self.following - 1].size == 2 and not self.probe_one(self.following - 1):
                return False
        return True

    @cython.cfunc
    def probe_one(self, index: cython.int) -> cython.int:
        store, x = self.store, self.store.variables + index
        low, high = x.min, x.max
        count: cython.int = 0
        for second in range(2):
            store.work += PROBE_PRICE
            store.push()
            first = store.trail.n_snapshots
            assign(store, x, low if second else high)
            consistent = self.network.propagate()
            for k in range(first, store.trail.n_snapshots if consistent else 0):
                y = store.trail.snapshots[k].variable
                if not second:
                    self.narrowed_by[y.id], self.lows[y.id], self.highs[y.id] = index + 1, y.min, y.max
                elif self.narrowed_by[y.id] == index + 1:
                    self.lows[y.id], self.highs[y.id] = (
                        min(self.lows[y.id], y.min),
                        max(self.highs[y.id], y.max),
                    )
                    self.narrowed_by[y.id], self.common[count] = 0, y.id
                    count += 1
            store.pop()
            if not consistent:
                assign(store, x, high if second else low)
                return self.network.propagate_root()
        for k in range(count):
            y = store.variables + self.common[k]
            if not set_bounds(store, y, self.lows[y.id], self.highs[y.id]):
                return self.network.abandon()
        return self.network.propagate_root()
