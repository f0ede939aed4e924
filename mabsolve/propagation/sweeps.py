"""A queue of moved bounds, in an order that lets one pass carry a change along a whole chain."""

import cython
from cython.cimports.mabsolve.propagation.heap import Heap, insert, take_top
from cython.cimports.mabsolve.propagation.kernel import MAX, MIN, Price, Store, i64

MOST_ENTRIES = cython.declare(cython.int, 2)  # of one bound into one sweep
BOUNDS_FOR_A_PUSH = cython.declare(cython.int, 16)  # a sort reads every bound, so it waits for enough pushes

COLLECT_PRICE = cython.declare(Price, 40)  # queueing the moved bounds of one variable
SORT_PRICE = cython.declare(Price, 8)  # each bound and each push that a sort reads


class Sweeps:
    """A queue in which a bound leaves after those that have moved, or pushed, it (Goldberg and Radzik, 1993).

    The lower bound of x is 2x, and the upper 2x + 1. One that keeps returning waits for the next sweep, so a
    wrong order costs no more than a plain queue. The order is mended between sweeps, and outlives backtracks.
    """

    def __init__(self, store: Store, n_links: i64) -> None:
        self.store = store
        arena, n = store.arena, store.n_variables
        self.n_bounds = 2 * n
        self.heap: Heap = Heap(arena.doubles(2 * n), arena.ints(2 * n), arena.ints(2 * n + 1), 0)
        self.deferred, self.entries = arena.ints(2 * n), arena.longs(2 * n)
        self.count = self.no_entry = self.n_deferred = self.n_pushes = 0
        self.source = -1
        self.most_pushes = min(2 * MOST_ENTRIES * (n_links + n), 1 << 30)
        self.last_push = arena.ints(2 * n)
        self.pushers, self.earlier_push = arena.ints(self.most_pushes + 1), arena.ints(self.most_pushes + 1)
        self.order, self.old_order = arena.ints(2 * n), arena.ints(2 * n)
        self.path, self.is_placed = arena.ints(2 * n), arena.ints(2 * n)
        for x in range(n):
            self.order[x], self.order[2 * n - 1 - x] = 2 * x, 2 * x + 1
        self.sort()

    def enter(self, bound: cython.int) -> None:
        entries = max(self.entries[bound] - self.no_entry, 0)
        if self.heap.places[bound] or entries > MOST_ENTRIES:
            return
        self.entries[bound] = self.no_entry + entries + 1
        if entries < MOST_ENTRIES:
            insert(cython.address(self.heap), bound)
        else:
            self.deferred[self.n_deferred] = bound
            self.n_deferred += 1

    def moved(self, bound: cython.int) -> None:
        self.enter(bound)
        # A constraint that moves the variable which woke it is catching up with some other change.
        if self.source >= 0 and self.source >> 1 != bound >> 1 and self.n_pushes < self.most_pushes:
            self.n_pushes += 1
            self.pushers[self.n_pushes], self.earlier_push[self.n_pushes] = self.source, self.last_push[bound]
            self.last_push[bound] = self.n_pushes

    def collect(self) -> None:
        """Empty the store's queue into this one. A change between the bounds counts as one of the lower."""
        store = self.store
        while store.head != store.tail:
            x = store.queue[store.head & store.ring]
            store.head += 1
            store.work += COLLECT_PRICE
            if x.events & MAX:
                self.moved(2 * x.id + 1)
            if x.events & MIN or not x.events & MAX:
                self.moved(2 * x.id)
            x.events, x.queued = 0, False

    def take(self) -> cython.int:
        """Return the next bound, or -1."""
        if not self.heap.count and self.n_deferred:
            if self.n_pushes >= self.n_bounds // BOUNDS_FOR_A_PUSH:
                self.sort()
            n_deferred = self.n_deferred
            self.clear()
            self.count += 1
            for i in range(n_deferred):
                self.enter(self.deferred[i])
        self.source = take_top(cython.address(self.heap)) if self.heap.count else -1
        return self.source

    def sort(self) -> None:
        """Put before each bound those that have pushed it since the last sort. The heap must be empty."""
        self.order, self.old_order = self.old_order, self.order
        for i in range(self.n_bounds):
            self.is_placed[i] = False
        place: cython.int = 0
        for i in range(self.n_bounds):
            depth: cython.int = -1
            bound = self.old_order[i]
            while depth >= 0 or not self.is_placed[bound]:
                if not self.is_placed[bound]:
                    self.is_placed[bound] = True
                    depth += 1
                    self.path[depth] = bound
                bound = self.path[depth]
                push = self.last_push[bound]
                if push:
                    self.last_push[bound] = self.earlier_push[push]
                    bound = self.pushers[push]
                else:
                    self.order[place], self.heap.scores[bound] = bound, -place
                    place += 1
                    depth -= 1
        self.store.work += SORT_PRICE * (cython.cast(i64, self.n_bounds) + self.n_pushes)
        self.n_pushes = 0

    def clear(self) -> None:
        """Drop the bounds that wait."""
        for i in range(1, self.heap.count + 1):
            self.heap.places[self.heap.items[i]] = 0
        self.heap.count = self.n_deferred = 0
        self.no_entry += MOST_ENTRIES + 1
        self.source = -1
