"""Structural goods: solved subtrees, by the values of their separators."""

import cython
from cython.cimports.mabsolve.engines.decomposition.goods import Good, GoodRef, GoodRefs
from cython.cimports.mabsolve.propagation.kernel import (
    Arena,
    Ints,
    Longs,
    Store,
    assign,
    i64,
    next_random,
    u64,
)


class Goods:
    """A hash table whose keys are an arc and the values that its separator has in the store."""

    def __init__(self, store: Store) -> None:
        self.store = store
        self.arena = Arena()
        self.mask = 15
        self.buckets = cython.cast(GoodRefs, self.arena.words(self.mask + 1))
        self.count = self.bytes = 0

    def hash_of(self, arc: cython.int, separator: Ints, size: cython.int) -> u64:
        state: u64 = arc
        for i in range(size):
            mixed = next_random(cython.address(state))
            state = mixed + self.store.variables[separator[i]].min
        return next_random(cython.address(state))

    def find(self, arc: cython.int, separator: Ints, size: cython.int) -> GoodRef:
        code = self.hash_of(arc, separator, size)
        good = self.buckets[code & self.mask]
        while good:
            if good.hash == code and good.arc == arc:
                i: cython.int = 0
                while i < size and good.key[i] == self.store.variables[separator[i]].min:
                    i += 1
                if i == size:
                    break
            good = good.next
        return good

    def add(
        self,
        arc: cython.int,
        separator: Ints,
        size: cython.int,
        variables: Ints,
        n_variables: cython.int,
        n_below: cython.int,
    ) -> GoodRef:
        """Record the values of `variables`. The caller fills in `below`."""
        if cython.cast(u64, self.count) > self.mask:
            self.grow()
        room: i64 = cython.sizeof(Good) + 8 * (size + 2 * n_variables + n_below)
        good = cython.cast(GoodRef, self.arena.block(room))
        good.arc, good.n_values, good.n_below = arc, n_variables, n_below
        good.key = cython.cast(Longs, good + 1)
        good.values = good.key + size
        good.below = cython.cast(GoodRefs, good.values + 2 * n_variables)
        for i in range(size):
            good.key[i] = self.store.variables[separator[i]].min
        for i in range(n_variables):
            good.values[2 * i], good.values[2 * i + 1] = variables[i], self.store.variables[variables[i]].min
        good.hash = self.hash_of(arc, separator, size)
        good.next = self.buckets[good.hash & self.mask]
        self.buckets[good.hash & self.mask] = good
        self.count += 1
        self.bytes += room + 48
        return good

    def grow(self) -> cython.int:
        mask = 2 * self.mask + 1
        buckets = cython.cast(GoodRefs, self.arena.words(mask + 1))
        for i in range(self.mask + 1):
            while self.buckets[i]:
                good = self.buckets[i]
                self.buckets[i] = good.next
                good.next = buckets[good.hash & mask]
                buckets[good.hash & mask] = good
        self.buckets, self.mask = buckets, mask
        return 0

    def impose(self, good: GoodRef, stack: GoodRefs) -> cython.bint:
        """Assign the whole subtree, and return whether its values were there. `stack` has room for it."""
        stack[0] = good
        size: cython.int = 1
        while size:
            size -= 1
            good = stack[size]
            for i in range(good.n_values):
                if not assign(self.store, self.store.variables + good.values[2 * i], good.values[2 * i + 1]):
                    return False
            for i in range(good.n_below):
                stack[size] = good.below[i]
                size += 1
        return True
