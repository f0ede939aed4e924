"""Lists whose values are each other's positions."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    FULL,
    Past,
    Price,
    Propagator,
    Store,
    Words,
    assign,
    bit,
    contains,
    i64,
    lowest_bit,
    overdue,
    remove,
    save,
)
from cython.cimports.mabsolve.propagation.propagators.windows import values_at

LOST_WORD_PRICE = cython.declare(Price, 64)  # passing on the values lost from one word of a domain


@cython.cclass
class ByPosition(Propagator):
    """The base of the propagators that do all their work in `react`, with a scope position as the tag."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        i: cython.int = 0
        while i < self.arity and self.react(store, i):
            i += 1
        return i == self.arity


@cython.final
@cython.cclass
class Inverse(ByPosition):
    """xs[i] = j implies ys[j] = i, and the converse if the lists have one length.

    scope is xs, whose values are positions of ys, then ys. A change costs the number of values it removed.
    """

    count: cython.int
    both_ways: cython.bint
    x_start: i64
    y_start: i64
    words: cython.int
    seen: Words  # trailed: for each variable, the positions it could take when last seen

    def __init__(self, store: Store, scope: Sequence[int], count: int, x_start: int, y_start: int) -> None:
        Propagator.__init__(self, store, scope)
        self.count, self.x_start, self.y_start = count, x_start, y_start
        self.both_ways = 2 * self.count == self.arity
        self.words = (self.count + 63) >> 6
        self.seen = store.arena.words(cython.cast(i64, self.arity) * self.words)
        for i in range(self.arity):
            store.spend(self.words)
            for w in range(self.words):
                self.seen[cython.cast(i64, i) * self.words + w] = FULL >> max(64 * (w + 1) - self.count, 0)
            if self.both_ways or i >= self.count:
                self.watch(store, self.scope[i], DOMAIN, i)
            else:
                self.watch_fixed(store, self.scope[i], i)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        x = self.scope[tag]
        if tag < self.count:
            others, start, position = self.scope + self.count, self.y_start, self.x_start + tag
        else:
            others, start, position = self.scope, self.x_start, self.y_start + tag - self.count
        if x.size == 1 and (self.both_ways or tag < self.count):
            if not assign(store, others[x.min - start], position):
                return False
        if not self.both_ways and tag < self.count:
            return True
        if overdue(store, self.words):
            return False
        seen = self.seen + cython.cast(i64, tag) * self.words
        for w in range(self.words):
            lost = seen[w] & ~values_at(x, start + (w << 6))
            if lost:
                if overdue(store, LOST_WORD_PRICE):
                    return False
                save(store, seen + w)
                seen[w] ^= lost
            while lost:
                if not remove(store, others[(w << 6) + lowest_bit(lost)], position):
                    return False
                lost &= lost - 1
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        for i in range(self.arity if self.both_ways else self.count):
            x = self.scope[i]
            if (x == past.focus or x == past.trigger) and past.is_fixed(x):
                if i < self.count:
                    other, position = self.scope[self.count + past.low(x) - self.y_start], self.x_start + i
                else:
                    other, position = self.scope[past.low(x) - self.x_start], self.y_start + i - self.count
                if past.refute_value(other, position):
                    past.cite_value(x)
                    return True
        return False


@cython.final
@cython.cclass
class PositionOfOne(ByPosition):
    """The last variable is the position of the only other that equals 1. Domain consistent."""

    start: i64
    seen: Words  # trailed: the positions that the last variable could take when last seen

    def __init__(self, store: Store, scope: Sequence[int], start: int) -> None:
        Propagator.__init__(self, store, scope)
        self.start = start
        self.seen = store.arena.words((self.arity + 63) >> 6)
        for i in range(self.arity):
            self.watch(store, self.scope[i], DOMAIN, i)
        for i in range(self.arity - 1):
            self.seen[i >> 6] |= bit(i)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        index = self.scope[self.arity - 1]
        if tag < self.arity - 1:
            if not contains(self.scope[tag], 1):
                return remove(store, index, self.start + tag)
            return self.scope[tag].size > 1 or assign(store, index, self.start + tag)
        for w in range((self.arity + 62) >> 6):
            lost = self.seen[w] & ~values_at(index, self.start + (w << 6))
            if lost:
                save(store, self.seen + w)
                self.seen[w] ^= lost
            while lost:
                if not remove(store, self.scope[(w << 6) + lowest_bit(lost)], 1):
                    return False
                lost &= lost - 1
        return index.size > 1 or assign(store, self.scope[index.min - self.start], 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        index = self.scope[self.arity - 1]
        if past.is_fixed(index) and past.refute_value(self.scope[past.low(index) - self.start], 1):
            past.cite_value(index)
            return True
        for i in range(self.arity - 1):
            x = self.scope[i]
            if (x == past.focus or x == past.trigger) and past.equals(x, 1):
                if past.refute_value(index, self.start + i):
                    past.cite_value(x)
                    return True
        return False
