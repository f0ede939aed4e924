"""Orders on lists and on the first occurrences of values."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    LATER,
    MAX,
    MIN,
    RUN,
    Ints,
    Longs,
    Propagator,
    Store,
    Var,
    Words,
    assign,
    bit,
    contains,
    i64,
    popcount,
    remove,
    save,
    set_max,
    set_min,
)
from cython.cimports.mabsolve.propagation.windows import keep_at, values_at


@cython.final
@cython.cclass
class LexOrder(Propagator):
    """The first half of the scope precedes the second. Domain consistent over distinct variables.

    Only the first open position can be pruned (Frisch et al., 2002).
    """

    strict: cython.bint
    length: cython.int
    first: i64  # trailed: the lists are equal before it
    decisive: i64  # trailed: no position after it matters yet

    def __init__(self, store: Store, scope: Sequence[int], strict: bool) -> None:
        Propagator.__init__(self, store, scope)
        self.strict = strict
        self.decisive = self.length = self.arity // 2
        for i in range(self.length):
            self.watch(store, self.scope[i], MIN, i)
            self.watch(store, self.scope[self.length + i], MAX, i)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        return RUN if self.first <= tag <= self.decisive else True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        xs, ys, n = self.scope, self.scope + self.length, self.length
        i = self.first
        while i < n and xs[i].min >= ys[i].max:
            if not set_max(store, xs[i], ys[i].max) or not set_min(store, ys[i], xs[i].min):
                return False
            i += 1
        if i == n:
            return not self.strict and self.retire(store)
        j = i + 1
        while j < n and xs[j].min == ys[j].max:
            j += 1
        gap: i64 = self.strict if j == n else xs[j].min > ys[j].max
        if not set_max(store, xs[i], ys[i].max - gap) or not set_min(store, ys[i], xs[i].min + gap):
            return False
        if xs[i].max < ys[i].min:
            return self.retire(store)
        if i != self.first:
            save(store, cython.address(self.first))
            self.first = i
        if j != self.decisive:
            save(store, cython.address(self.decisive))
            self.decisive = j
        return True


@cython.final
@cython.cclass
class ListsDiffer(Propagator):
    """The two halves of the scope differ somewhere. Domain consistent over distinct variables.

    Two positions that may still differ are watched.
    """

    length: cython.int
    first: cython.int
    second: cython.int

    def __init__(self, store: Store, scope: Sequence[int]) -> None:
        Propagator.__init__(self, store, scope)
        self.length = self.arity // 2
        self.first, self.second = 0, self.length - 1
        for i in range(self.arity):
            self.watch_fixed(store, self.scope[i], i % self.length)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def may_differ(self, i: cython.int) -> cython.bint:
        x, y = self.scope[i], self.scope[self.length + i]
        return x.min != y.max or x.max != y.min

    @cython.cfunc
    @cython.exceptval(check=False)
    def separate(self, store: Store, i: cython.int) -> cython.bint:
        x, y = self.scope[i], self.scope[self.length + i]
        if x.size == 1:
            return remove(store, y, x.min)
        return y.size > 1 or remove(store, x, y.min)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        if tag != self.first and tag != self.second:
            return True
        other = self.first + self.second - tag
        if self.may_differ(tag):
            # The other position may be the one that ran out of replacements.
            if other != tag and self.may_differ(other):
                return True
            tag, other = other, tag
        for i in range(self.length):
            if i != other and self.may_differ(i):
                self.first, self.second = i, other
                return self.may_differ(other) or self.react(store, other)
        return self.separate(store, other)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        return self.react(store, self.first)


@cython.final
@cython.cclass
class ValuePrecedence(Propagator):
    """Each value first occurs after the one before it has, and the first `needed` of them occur.

    A forward pass finds the earliest position of each value, and a backward pass the latest.
    """

    n_values: cython.int
    values: Longs
    needed: cython.int
    n_windows: cython.int
    starts: Longs
    window_of: Ints  # by rank
    barred: Words  # in a pass: the values of higher rank
    earliest: Ints

    def __init__(
        self, store: Store, scope: Sequence[int], values: Sequence[int], starts: Sequence[int], covered: bool
    ) -> None:
        Propagator.__init__(self, store, scope)
        self.n_values, self.n_windows = len(values), len(starts)
        self.values, self.starts = store.arena.longs_of(values), store.arena.longs_of(starts)
        self.needed = self.n_values if covered else 0
        self.window_of, self.earliest = store.arena.ints(self.n_values), store.arena.ints(self.n_values)
        self.barred = store.arena.words(self.n_windows)
        for rank in range(self.n_values):
            while self.starts[self.window_of[rank]] + 63 < self.values[rank]:
                self.window_of[rank] += 1
        self.priority = LATER
        self.watch_all(store, DOMAIN)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def bar(self, rank: cython.int, barred: cython.bint) -> cython.void:
        w = self.window_of[rank]
        mask = bit(self.values[rank] - self.starts[w])
        self.barred[w] = self.barred[w] | mask if barred else self.barred[w] & ~mask

    @cython.cfunc
    @cython.exceptval(check=False)
    def must_reach(self, x: Var, limit: cython.int) -> cython.int:
        """Return how many values must have occurred once x has, or 0 if it may take an unlisted value."""
        listed: i64 = 0
        for w in range(self.n_windows):
            listed += popcount(values_at(x, self.starts[w]) & self.barred[w])
        if listed == x.size:
            for rank in range(limit):
                if contains(x, self.values[rank]):
                    return rank + 1
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        for rank in range(self.n_values):
            self.bar(rank, rank > 0)
        reached: cython.int = 0
        settled = True
        for i in range(self.arity):
            x = self.scope[i]
            for w in range(self.n_windows):
                if not keep_at(store, x, self.starts[w], ~self.barred[w]):
                    return False
            if contains(x, self.values[reached]):
                self.earliest[reached] = i
                settled = settled and x.size == 1
                reached += 1
                if reached == self.n_values:
                    break
                self.bar(reached, False)
        if reached < self.needed:
            return False
        if settled and reached >= self.n_values - 1 and self.needed <= reached:
            return self.retire(store)
        for rank in range(self.n_values):
            self.bar(rank, True)
        needed = self.needed
        for i in range(self.arity - 1, -1, -1):
            x = self.scope[i]
            needed = max(needed, self.must_reach(x, reached))
            if needed and contains(x, self.values[needed - 1]):
                needed -= 1
                if self.earliest[needed] == i:
                    assign(store, x, self.values[needed])
        return True
