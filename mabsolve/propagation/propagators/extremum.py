"""The largest or the smallest of some variables."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    LIMIT,
    RUN,
    Past,
    Propagator,
    Store,
    Var,
    i64,
    set_max,
    set_min,
)

from mabsolve.propagation.forms import Form


@cython.final
@cython.cclass
class ExtremeValue(Propagator):
    """The last variable is the maximum of the others, or their minimum. Bounds consistent.

    It is written for the maximum, and sees every value negated for the minimum.
    """

    maximum: cython.bint
    extreme: Var
    leader: Var  # reached the top of the result when last seen
    rival: Var  # another that reached its bottom, or NULL

    def __init__(self, store: Store, scope: Sequence[int], maximum: bool) -> None:
        Propagator.__init__(self, store, scope)
        self.maximum = maximum
        self.extreme = self.scope[self.arity - 1]
        for i in range(self.arity):
            self.watch(store, self.scope[i], BOUNDS, i)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def bottom(self, x: Var) -> i64:
        return x.min if self.maximum else -x.max

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def top(self, x: Var) -> i64:
        return x.max if self.maximum else -x.min

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def lift(self, store: Store, x: Var, value: i64) -> cython.bint:
        return set_min(store, x, value) if self.maximum else set_max(store, x, -value)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def cap(self, store: Store, x: Var, value: i64) -> cython.bint:
        return set_max(store, x, value) if self.maximum else set_min(store, x, -value)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        extreme = self.extreme
        if tag == self.arity - 1 or self.top(self.leader) < self.top(extreme):
            return RUN
        if self.rival and self.top(self.rival) < self.bottom(extreme):
            return RUN
        if not self.rival and self.bottom(self.leader) < self.bottom(extreme):
            return RUN
        return self.lift(store, extreme, self.bottom(self.scope[tag]))

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        extreme = self.extreme
        ceiling, floor = self.top(extreme), self.bottom(extreme)
        highest: i64 = -LIMIT
        second: i64 = -LIMIT
        leader: Var = self.scope[0]
        rival: Var = cython.NULL
        for i in range(self.arity - 1):
            x = self.scope[i]
            if not self.cap(store, x, ceiling):
                return False
            floor = max(floor, self.bottom(x))
            top = self.top(x)
            if top > highest:
                rival, second = leader, highest
                leader, highest = x, top
            elif top > second:
                rival, second = x, top
        self.leader = leader
        self.rival = rival if second >= floor else cython.NULL
        if not self.lift(store, extreme, floor) or not self.cap(store, extreme, highest):
            return False
        if second < floor:
            return self.lift(store, leader, floor)
        return self.retire(store) if ceiling == self.bottom(leader) else True

    def limits(self, x: cython.int) -> list[list[Form]]:
        sign, z = 1 if self.maximum else -1, self.extreme.id
        others = [self.scope[i].id for i in range(self.arity - 1)] if x == z else [x]
        limits: list[list[Form]] = [[([(sign, y), (-sign, z)], 0)] for y in others]
        if x != z:
            if self.leader.id != x:
                return limits  # only the leader is pulled towards the result
            others = [
                self.scope[i].id
                for i in range(self.arity - 1)
                if self.top(self.scope[i]) >= self.bottom(self.extreme)
            ]
        return [*limits, [([(sign, z), (-sign, y)], 0) for y in others]]

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        extreme, maximum = self.extreme, self.maximum
        highest: i64 = -LIMIT
        for i in range(self.arity - 1):
            x = self.scope[i]
            if past.refute_order(x, 0, extreme) if maximum else past.refute_order(extreme, 0, x):
                return True
            highest = max(highest, past.high(x) if maximum else -past.low(x))
        if highest >= (past.low(extreme) if maximum else -past.high(extreme)):
            return False
        floor = max(highest + 1, past.free_low(extreme) if maximum else -past.free_high(extreme))
        past.cite(extreme, AT_LEAST if maximum else AT_MOST, floor if maximum else -floor)
        for i in range(self.arity - 1):
            past.cite(self.scope[i], AT_MOST if maximum else AT_LEAST, floor - 1 if maximum else 1 - floor)
        return True
