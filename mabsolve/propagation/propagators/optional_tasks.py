"""Tasks that may not overlap if both are present, with a gap between them for each order.

A task is three variables: its start, its end, and whether it is present. With a fixed length, the start
serves as the end too, and the gaps include the length.
"""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    MAX,
    MIN,
    Longs,
    Past,
    Price,
    Propagator,
    Store,
    Vars,
    assign,
    i64,
    overdue,
    set_max,
    set_min,
)

from mabsolve.propagation.forms import Form, precedes

START = cython.declare(cython.int, 0)
END = cython.declare(cython.int, 1)
PRESENT = cython.declare(cython.int, 2)
PAIR_PRICE = cython.declare(Price, 4)  # holding one task against another


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def may_precede(first: Vars, gap: i64, second: Vars) -> cython.bint:
    return first[END].min + gap <= second[START].max


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def precede_if_present(store: Store, first: Vars, gap: i64, second: Vars) -> cython.bint:
    if first[PRESENT].min and second[PRESENT].min:
        return set_min(store, second[START], first[END].min + gap) and set_max(
            store, first[END], second[START].max - gap
        )
    if may_precede(first, gap, second) or not (first[PRESENT].min or second[PRESENT].min):
        return True
    return assign(store, second[PRESENT] if first[PRESENT].min else first[PRESENT], 0)


@cython.final
@cython.cclass
class OptionalTasks(Propagator):
    """scope is the tasks of one machine. The gap from task i to task j is offsets[i] + setups[i × count + j].

    A task that changes is held against each other one. Empty `setups` are all 0.
    """

    count: cython.int
    offsets: Longs
    setups: Longs

    def __init__(
        self, store: Store, scope: Sequence[int], offsets: Sequence[int], setups: Sequence[int]
    ) -> None:
        Propagator.__init__(self, store, scope)
        self.count, self.offsets = len(offsets), store.arena.longs_of(offsets)
        if setups:
            self.setups = store.arena.longs_of(setups)
        for i in range(self.count):
            task = self.scope + 3 * i
            self.watch_fixed(store, task[PRESENT], i)
            if task[START] == task[END]:
                self.watch(store, task[START], MIN | MAX, i)
            else:
                self.watch(store, task[START], MAX, i)
                self.watch(store, task[END], MIN, i)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def gap(self, i: i64, j: i64) -> i64:
        return self.offsets[i] + (self.setups[i * self.count + j] if self.setups else 0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        one = self.scope + 3 * tag
        if not one[PRESENT].max:
            return True
        if overdue(store, PAIR_PRICE * self.count):
            return False
        for j in range(self.count):
            other = self.scope + 3 * j
            if j == tag or not (one[PRESENT].max and other[PRESENT].max):
                continue
            there, back = self.gap(tag, j), self.gap(j, tag)
            if not may_precede(one, there, other):
                if not precede_if_present(store, other, back, one):
                    return False
            elif not may_precede(other, back, one) and not precede_if_present(store, one, there, other):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        i: cython.int = 0
        while i < self.count and self.react(store, i):
            i += 1
        return i == self.count

    def limits(self, x: cython.int) -> list[list[Form]]:
        limits = []
        for i in range(self.count):
            one = self.scope + 3 * i
            for j in range(self.count if x in (one[START].id, one[END].id) and one[PRESENT].min else 0):
                other = self.scope + 3 * j
                if j != i and other[PRESENT].min:
                    orders = []
                    if may_precede(one, self.gap(i, j), other):
                        orders.append(precedes(one[END].id, self.gap(i, j), other[START].id))
                    if may_precede(other, self.gap(j, i), one):
                        orders.append(precedes(other[END].id, self.gap(j, i), one[START].id))
                    limits.append(orders)
        return limits

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        known = past.focus if past.focus else past.trigger
        start = past.count
        for i in range(self.count):
            one = self.scope + 3 * i
            if one[START] != known and one[END] != known and one[PRESENT] != known:
                continue
            for j in range(self.count):
                other = self.scope + 3 * j
                if (
                    j != i
                    and past.refute_value(one[PRESENT], 0)
                    and past.refute_value(other[PRESENT], 0)
                    and past.refute_order(one[END], self.gap(i, j), other[START])
                    and past.refute_order(other[END], self.gap(j, i), one[START])
                ):
                    return True
                past.count = start
        return False
