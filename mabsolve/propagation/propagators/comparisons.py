"""Comparisons of two variables, plain and reified."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    BOUNDS,
    DOMAIN,
    LIMIT,
    MAX,
    MIN,
    Past,
    Propagator,
    Store,
    Var,
    assign,
    contains,
    i64,
    next_value,
    remove,
    set_bounds,
    set_max,
    set_min,
    window,
)

from mabsolve.propagation.forms import Form, precedes


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def precede(store: Store, x: Var, y: Var, gap: i64) -> cython.bint:
    return set_min(store, y, x.min + gap) and set_max(store, x, y.max - gap)


@cython.cfunc
@cython.exceptval(check=False)
def follow(store: Store, x: Var, y: Var, offset: i64) -> cython.bint:
    """Keep the values of x that are a value of y plus the offset."""
    if not set_bounds(store, x, y.min + offset, y.max + offset):
        return False
    if not x.bits or y.size == y.max - y.min + 1:
        return True
    if not x.values:
        for w in range(x.first >> 6, (x.last >> 6) + 1):
            if not store.keep_word(x, w, window(y, x.base + (w << 6) - offset)):
                return False
        return True
    value = x.min
    while value < LIMIT:
        if not contains(y, value - offset) and not remove(store, x, value):
            return False
        value = next_value(x, value)
    return True


@cython.cfunc
@cython.exceptval(check=False)
def may_equal(x: Var, y: Var, offset: i64) -> cython.bint:
    """Whether x = y + offset is possible."""
    if x.words == 1 and not x.values:
        return x.word & window(y, x.base - offset) != 0
    value = next_value(x, y.min + offset - 1)
    while value < LIMIT:
        partner = next_value(y, value - offset - 1)
        if partner == LIMIT or partner + offset == value:
            return partner != LIMIT
        value = next_value(x, partner + offset - 1)
    return False


@cython.final
@cython.cclass
class Precedes(Propagator):
    """x + gap <= y. Domain consistent."""

    gap: i64

    def __init__(self, store: Store, scope: Sequence[int], gap: i64) -> None:
        Propagator.__init__(self, store, scope)
        self.gap = gap
        self.idempotent = True
        self.watch(store, self.scope[0], MIN)
        self.watch(store, self.scope[1], MAX)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        return precede(store, self.scope[0], self.scope[1], self.gap)

    def limits(self, x: cython.int) -> list[list[Form]]:
        return [[precedes(self.scope[0].id, self.gap, self.scope[1].id)]]

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        return past.refute_order(self.scope[0], self.gap, self.scope[1])


@cython.final
@cython.cclass
class Either(Propagator):
    """Over (x, y, b): b = 1 means x + x_gap <= y, and b = 0 means y + y_gap <= x. Bounds consistent."""

    x_gap: i64
    y_gap: i64

    def __init__(self, store: Store, scope: Sequence[int], x_gap: i64, y_gap: i64) -> None:
        Propagator.__init__(self, store, scope)
        self.x_gap, self.y_gap = x_gap, y_gap
        self.idempotent = True
        self.watch_all(store, BOUNDS)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        x, y, order = self.scope[0], self.scope[1], self.scope[2]
        if order.size > 1:
            if x.min + self.x_gap > y.max:
                assign(store, order, 0)
            elif y.min + self.y_gap > x.max:
                assign(store, order, 1)
            else:
                return True
        if order.min:
            return self.retire(store) if x.max + self.x_gap <= y.min else precede(store, x, y, self.x_gap)
        return self.retire(store) if y.max + self.y_gap <= x.min else precede(store, y, x, self.y_gap)

    def limits(self, x: cython.int) -> list[list[Form]]:
        first, second, order = self.scope[0].id, self.scope[1].id, self.scope[2]
        if order.size > 1:
            return []
        return [[precedes(first, self.x_gap, second) if order.min else precedes(second, self.y_gap, first)]]

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        x, y, order = self.scope[0], self.scope[1], self.scope[2]
        return (past.refute_value(order, 1) or past.refute_order(x, self.x_gap, y)) and (
            past.refute_value(order, 0) or past.refute_order(y, self.y_gap, x)
        )


@cython.cclass
class Equation(Propagator):
    """The base of the propagators of x = y + offset, plain or reified. The scope begins with x and y."""

    offset: i64

    def __init__(self, store: Store, scope: Sequence[int], offset: i64) -> None:
        Propagator.__init__(self, store, scope)
        self.offset = offset
        self.idempotent = self.scope[0].words > 0 and self.scope[1].words > 0
        self.watch_all(store, DOMAIN)

    @cython.cfunc
    @cython.final
    @cython.exceptval(check=False)
    def enforce(self, store: Store) -> cython.bint:
        x, y = self.scope[0], self.scope[1]
        return follow(store, x, y, self.offset) and follow(store, y, x, -self.offset)

    def equation(self) -> Form | None:
        if self.arity > 2 and self.scope[2].min != 1:
            return None
        return precedes(self.scope[1].id, self.offset, self.scope[0].id)


@cython.final
@cython.cclass
class Equal(Equation):
    """x = y + offset. Domain consistent on bitsets, bounds consistent on intervals."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        return self.enforce(store)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        return past.refute_equality(self.scope[0], self.scope[1], self.offset)


@cython.final
@cython.cclass
class ReifiedEqual(Equation):
    """Over (x, y, b): b = 1 if and only if x = y + offset. Domain consistent on bitsets."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        x, y, truth = self.scope[0], self.scope[1], self.scope[2]
        if truth.min == 1:
            return self.enforce(store)
        if truth.max == 0:
            if x.size == 1:
                return remove(store, y, x.min - self.offset) and self.retire(store)
            return y.size > 1 or (remove(store, x, y.min + self.offset) and self.retire(store))
        if not may_equal(x, y, self.offset):
            return assign(store, truth, 0) and self.retire(store)
        return x.size > 1 or y.size > 1 or assign(store, truth, 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        x, y, truth = self.scope[0], self.scope[1], self.scope[2]
        if past.refute_value(truth, 0):
            return past.refute_equality(x, y, self.offset)
        if not (past.is_fixed(y) and past.equals(x, past.low(y) + self.offset)):
            return False
        past.cite_value(x)
        past.cite_value(y)
        return past.refute_value(truth, 1)


@cython.final
@cython.cclass
class InRanges(Propagator):
    """The bounds of an interval variable avoid the gaps of its declared domain."""

    ends: cython.p_longlong  # low, high, low, high...
    count: i64

    def __init__(self, store: Store, scope: Sequence[int], ends: Sequence[int]) -> None:
        Propagator.__init__(self, store, scope)
        self.ends = store.arena.longs_of(ends)
        self.count = len(ends)
        self.watch_all(store, BOUNDS)

    @cython.cfunc
    @cython.exceptval(check=False)
    def range_from(self, value: i64) -> i64:
        """Return the position of the low end of the first range that reaches the value."""
        low: i64 = 0
        high = self.count // 2 - 1
        while low < high:
            middle = (low + high) // 2
            if self.ends[2 * middle + 1] < value:
                low = middle + 1
            else:
                high = middle
        return 2 * low

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        x = self.scope[0]
        if not set_min(store, x, self.ends[self.range_from(x.min)]):
            return False
        position = self.range_from(x.max)
        return self.ends[position] <= x.max or set_max(store, x, self.ends[position - 1])
