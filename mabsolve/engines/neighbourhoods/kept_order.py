"""Precedences that hold for one neighbourhood."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.stdlib import free
from cython.cimports.mabsolve.engines.neighbourhoods.kept_order import Arc, Arcs
from cython.cimports.mabsolve.propagation.arena import resize
from cython.cimports.mabsolve.propagation.kernel import (
    MAX,
    MIN,
    Past,
    Price,
    Propagator,
    Store,
    Var,
    charge,
    i64,
    set_max,
    set_min,
)

ARC_PRICE = cython.declare(Price, 5)  # moving one bound along one arc
BOTH_WAYS_PRICE = cython.declare(Price, 10)  # moving both bounds along one arc


class KeptOrder(Propagator):
    """Arcs x + gap <= y between the variables of its scope. They change only between two subproblems."""

    def __init__(self, store: Store, scope: Sequence[int]) -> None:
        Propagator.__init__(self, store, scope)
        self.latest = store.arena.ints(2 * store.n_variables)
        self.arcs: Arcs = cython.NULL
        self.count = self.room = 0
        for i in range(self.arity):
            self.watch(store, self.scope[i], MIN, 2 * self.scope[i].id)
            self.watch(store, self.scope[i], MAX, 2 * self.scope[i].id + 1)

    def __dealloc__(self) -> None:
        free(self.arcs)

    def clear(self) -> None:
        for k in range(1, self.count + 1):
            self.latest[2 * self.arcs[k].ends[0].id] = self.latest[2 * self.arcs[k].ends[1].id + 1] = 0
        self.count = 0

    def add(self, before: Var, gap: i64, after: Var) -> cython.int:
        if self.count + 1 >= self.room:
            if not resize(cython.address(self.arcs), (2 * self.room + 64) * cython.sizeof(Arc)):
                raise MemoryError
            self.room = 2 * self.room + 64
        self.count += 1
        arc = self.arcs + self.count
        arc.ends[0], arc.gap, arc.ends[1] = before, gap, after
        for side in range(2):
            arc.next[side] = self.latest[2 * arc.ends[side].id + side]
            self.latest[2 * arc.ends[side].id + side] = self.count
        return 0

    def propagate(self, store: Store) -> cython.bint:
        """Arcs are added in the order of time, so one pass each way does most of the work."""
        charge(store, BOTH_WAYS_PRICE * self.count)
        for k in range(1, self.count + 1):
            if not set_min(store, self.arcs[k].ends[1], self.arcs[k].ends[0].min + self.arcs[k].gap):
                return False
        for k in range(self.count, 0, -1):
            if not set_max(store, self.arcs[k].ends[0], self.arcs[k].ends[1].max - self.arcs[k].gap):
                return False
        return True

    def react(self, store: Store, tag: cython.int) -> cython.int:
        side, k = tag & 1, self.latest[tag]
        while k:
            arc = self.arcs + k
            charge(store, ARC_PRICE)
            if not (
                set_max(store, arc.ends[0], arc.ends[1].max - arc.gap)
                if side
                else set_min(store, arc.ends[1], arc.ends[0].min + arc.gap)
            ):
                return False
            k = arc.next[side]
        return True

    def explain(self, past: Past) -> cython.bint:
        for side in range(2 if past.focus else 0):
            k = self.latest[2 * past.focus.id + side]
            while k:
                if past.refute_order(self.arcs[k].ends[0], self.arcs[k].gap, self.arcs[k].ends[1]):
                    return True
                k = self.arcs[k].next[side]
        return False
