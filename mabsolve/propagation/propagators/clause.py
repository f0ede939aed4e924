"""A disjunction of literals, each of which puts a variable inside or outside a range."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    AT_LEAST,
    AT_MOST,
    BOUNDS,
    DOMAIN,
    EQUAL,
    MAX,
    MIN,
    UNEQUAL,
    Ints,
    Longs,
    Past,
    Price,
    Propagator,
    Store,
    charge,
    next_value,
    remove,
    set_bounds,
)

REWATCH_PRICE = cython.declare(Price, 15)  # starting to look for another literal to watch


@cython.final
@cython.cclass
class RangeClause(Propagator):
    """Some scope[i] is inside ranges[i], or outside it. Domain consistent over distinct variables.

    Two literals are watched, and the changes of the others are dismissed at once.
    """

    lows: Longs
    highs: Longs
    inside: Ints
    first: cython.int
    second: cython.int
    atomic: cython.bint  # whether each literal is one atom, or a choice between two

    def __init__(self, store: Store, scope: Sequence[int], ranges: Sequence[tuple[int, int, bool]]) -> None:
        Propagator.__init__(self, store, scope)
        self.lows = store.arena.longs(2 * self.arity)
        self.highs = self.lows + self.arity
        self.inside = store.arena.ints(self.arity)
        self.atomic = True
        for i in range(self.arity):
            self.lows[i], self.highs[i], self.inside[i] = ranges[i]
            x = self.scope[i]
            self.atomic &= not (self.inside[i] and x.min < self.lows[i] < self.highs[i] < x.max)
            if x.size == 2 or not self.inside[i]:
                watch = self.watch(store, x, BOUNDS, i)
                watch.threshold = 1 if x.size == 2 else min(self.highs[i] - self.lows[i] + 1, 2**31 - 1)
            else:
                self.watch(
                    store, x, MIN if self.lows[i] <= x.min else MAX if self.highs[i] >= x.max else DOMAIN, i
                )
        self.first, self.second = 0, self.arity - 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def possible(self, i: cython.int) -> cython.bint:
        x, low, high = self.scope[i], self.lows[i], self.highs[i]
        if not self.inside[i]:
            return x.min < low or x.max > high
        if x.min > high or x.max < low:
            return False
        return x.min >= low or x.max <= high or next_value(x, low - 1) <= high

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        if (tag != self.first and tag != self.second) or self.possible(tag):
            return True
        charge(store, REWATCH_PRICE + self.arity)
        other = self.first + self.second - tag
        i = tag
        for _ in range(self.arity - 1):
            i = i + 1 if i + 1 < self.arity else 0
            if i != other and self.possible(i):
                self.first, self.second = i, other
                return True
        x, low, high = self.scope[other], self.lows[other], self.highs[other]
        if self.inside[other]:
            return set_bounds(store, x, low, high)
        return remove(store, x, low) if low == high else store.remove_range(x, low, high)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        first, second = self.first, self.second
        return self.react(store, first) and self.react(store, second)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        for i in range(self.arity):
            x, low, high = self.scope[i], self.lows[i], self.highs[i]
            if self.inside[i]:
                if past.after(x, low - 1) <= high:
                    return False
                past.cite_outside(x, low, high)
            elif past.low(x) < low or past.high(x) > high:
                return False
            elif low == high:
                past.cite_value(x)
            else:
                past.cite_low(x, low)
                past.cite_high(x, high)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def wakes_when_learning(self, tag: cython.int) -> cython.bint:
        return not self.atomic

    def clauses(self) -> list[list[tuple[int, int, int]]]:
        if not self.atomic:
            return []
        atoms = []
        for i in range(self.arity):
            x, low, high = self.scope[i], self.lows[i], self.highs[i]
            if low == high:
                atoms.append((x.id, EQUAL if self.inside[i] else UNEQUAL, low))
            elif not self.inside[i]:
                atoms += [(x.id, AT_MOST, low - 1), (x.id, AT_LEAST, high + 1)]
            else:
                atoms.append((x.id, AT_MOST, high) if low <= x.min else (x.id, AT_LEAST, low))
        return [atoms]
