"""Régin's filtering of cardinality (1996), on a graph of values held as bitsets."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.mabsolve.propagation.kernel import (
    BOUNDS,
    DOMAIN,
    LAST,
    Ints,
    Price,
    Propagator,
    Store,
    Vars,
    Words,
    bit,
    i64,
    lowest_bit,
    overdue,
    popcount,
    set_bounds,
    u64,
)
from cython.cimports.mabsolve.propagation.propagators.windows import keep_at, values_at

WORD_PRICE = cython.declare(Price, 15)  # each word of arcs that a search of the graph reads


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def has(nodes: Words, node: cython.int) -> cython.bint:
    return nodes[node >> 6] >> (node & 63) & 1


@cython.final
@cython.cclass
class CardinalityFlow(Propagator):
    """scope is the variables, then a count for each of the ascending values.

    The variables are domain consistent with the bounds of the counts. Node v is the value base + v. The last
    but one stands for all unlisted values, and the last is the sink. The matching outlives backtracks.
    """

    count: cython.int
    counts: Vars
    base: i64
    other: cython.int
    words: cython.int
    listed: Words
    node_of: Ints  # by count
    match: Ints  # by variable
    domains: Words  # by variable
    lower: Ints  # by node, for the unfixed variables
    upper: Ints
    load: Ints
    head: Ints  # by node: a variable matched to it, or -1
    following: Ints  # by variable: another one matched to the same node, or -1
    via: Ints  # by node: the variable that would move to it
    queue: Ints
    arcs: Words  # by node
    reached: Words
    component: Words
    left: Words

    def __init__(self, store: Store, scope: Sequence[int], values: Sequence[int]) -> None:
        Propagator.__init__(self, store, scope)
        arena = store.arena
        self.count = self.arity - len(values)
        self.counts = self.scope + self.count
        self.base = values[0]
        self.other = values[-1] - values[0] + 1
        nodes = self.other + 2
        self.words = (nodes + 63) >> 6
        cells = cython.cast(i64, self.count) * self.words
        if cells > INT_MAX:
            raise MemoryError
        self.listed, self.left = arena.words(self.words), arena.words(self.words)
        self.reached, self.component = arena.words(self.words), arena.words(self.words)
        self.domains, self.arcs = arena.words(cells), arena.words(nodes * self.words)
        self.match, self.following = arena.ints(self.count), arena.ints(self.count)
        self.lower, self.upper, self.load = arena.ints(nodes), arena.ints(nodes), arena.ints(nodes)
        self.head, self.via, self.queue = arena.ints(nodes), arena.ints(nodes), arena.ints(nodes)
        self.node_of = arena.ints(len(values))
        for k in range(len(values)):
            self.node_of[k] = values[k] - values[0]
            self.listed[self.node_of[k] >> 6] |= bit(self.node_of[k])
        self.priority = LAST
        self.idempotent = True
        for i in range(self.arity):
            self.watch(store, self.scope[i], DOMAIN if i < self.count else BOUNDS)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def attach(self, i: cython.int, node: cython.int) -> cython.void:
        self.match[i], self.following[i] = node, self.head[node]
        self.head[node] = i
        self.load[node] += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def augment(self, store: Store, i: cython.int) -> cython.bint:
        """Match variable i, or with -1 move one from a node above its lower bound to a node below it."""
        limits = self.upper if i >= 0 else self.lower
        memset(self.reached, 0, self.words * 8)
        front = back = 0
        for node in range(self.other + 1 if i < 0 else 0):
            if self.load[node] > self.lower[node]:
                self.reached[node >> 6] |= bit(node)
                self.queue[back] = node
                self.via[node] = -1
                back += 1
        if i >= 0:
            self.following[i] = -1
        while (i >= 0 or front < back) and not overdue(store, WORD_PRICE * self.words):
            if i < 0:
                i = self.head[self.queue[front]]
                front += 1
                continue
            for w in range(self.words):
                new = self.domains[i * self.words + w] & ~self.reached[w]
                self.reached[w] |= new
                while new:
                    node = (w << 6) + lowest_bit(new)
                    new &= new - 1
                    self.via[node] = i
                    if self.load[node] < limits[node]:
                        self.shift(node)
                        return True
                    self.queue[back] = node
                    back += 1
            i = self.following[i]
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def shift(self, node: cython.int) -> cython.void:
        while node >= 0 and self.via[node] >= 0:
            i = self.via[node]
            origin = self.match[i]
            if origin >= 0:
                link = self.head + origin
                while link[0] != i:
                    link = self.following + link[0]
                link[0] = self.following[i]
                self.load[origin] -= 1
            self.attach(i, node)
            node = origin

    @cython.cfunc
    @cython.exceptval(check=False)
    def repair(self, store: Store) -> cython.bint:
        """Read the domains, and return whether the variables can be matched within the bounds."""
        other, words = self.other, self.words
        for node in range(other + 1):
            self.lower[node] = self.upper[node] = self.load[node] = 0
            self.head[node] = -1
        self.upper[other] = self.count
        for k in range(self.arity - self.count):
            self.lower[self.node_of[k]], self.upper[self.node_of[k]] = self.counts[k].min, self.counts[k].max
        for i in range(self.count):
            x = self.scope[i]
            if x.size == 1 and 0 <= x.min - self.base < other and has(self.listed, x.min - self.base):
                self.lower[x.min - self.base] -= 1
                self.upper[x.min - self.base] -= 1
        for i in range(self.count):
            x, domain = self.scope[i], self.domains + i * words
            if x.size == 1:
                continue
            unlisted = x.size
            for w in range(words):
                domain[w] = values_at(x, self.base + (w << 6)) & self.listed[w]
                unlisted -= popcount(domain[w])
            if unlisted:
                domain[other >> 6] |= bit(other)
            node = self.match[i]
            if node >= 0 and has(domain, node) and self.load[node] < self.upper[node]:
                self.attach(i, node)
            else:
                self.match[i] = -1
        for i in range(self.count):
            if self.match[i] < 0 and self.scope[i].size > 1 and not self.augment(store, i):
                return False
        missing = 0
        for node in range(other):
            if self.upper[node] < 0:
                return False
            self.lower[node] = max(self.lower[node], 0)
            missing += max(self.lower[node] - self.load[node], 0)
        while missing and self.augment(store, -1):
            missing -= 1
        return missing == 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def find_component(self, root: cython.int) -> cython.void:
        """Among the nodes that are left, find those that the root reaches, then those that reach it back."""
        words, reached, component = self.words, self.reached, self.component
        for w in range(words):
            reached[w] = 0
        reached[root >> 6] = bit(root)
        memcpy(component, reached, words * 8)
        self.queue[0] = root
        front, back = 0, 1
        while front < back:
            for w in range(words):
                new = self.arcs[self.queue[front] * words + w] & self.left[w] & ~reached[w]
                reached[w] |= new
                while new:
                    self.queue[back] = (w << 6) + lowest_bit(new)
                    back += 1
                    new &= new - 1
            front += 1
        grown = True
        while grown:
            grown = False
            for k in range(back - 1, 0, -1):
                node = self.queue[k]
                for w in range(0 if has(component, node) else words):
                    if self.arcs[node * words + w] & component[w]:
                        component[node >> 6] |= bit(node)
                        grown = True

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep_component(self, store: Store, i: cython.int) -> cython.bint:
        x, open_ended = self.scope[i], has(self.component, self.other)
        if not open_ended and not set_bounds(store, x, self.base, self.base + self.other - 1):
            return False
        for w in range(self.words):
            kept: u64 = self.component[w] | ~self.listed[w] if open_ended else self.component[w]
            if not keep_at(store, x, self.base + (w << 6), kept):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        if not self.repair(store):
            return False
        words, sink = self.words, self.other + 1
        memset(self.arcs, 0, (sink + 1) * words * 8)
        memset(self.left, 0, words * 8)
        self.left[sink >> 6] = bit(sink)
        for node in range(sink):
            arcs = self.arcs + node * words
            i = self.head[node]
            while i >= 0:
                for w in range(words):
                    arcs[w] |= self.domains[i * words + w]
                i = self.following[i]
            if self.load[node] < self.upper[node]:
                arcs[sink >> 6] |= bit(sink)
            if self.load[node] > self.lower[node]:
                self.arcs[sink * words + (node >> 6)] |= bit(node)
            if self.upper[node]:
                self.left[node >> 6] |= bit(node)
        for root in range(sink):
            if not has(self.left, root) or not self.load[root]:
                continue
            if overdue(store, WORD_PRICE * sink * words):
                return False
            self.find_component(root)
            for w in range(words):
                members = self.component[w]
                self.left[w] ^= members
                while members:
                    node = (w << 6) + lowest_bit(members)
                    members &= members - 1
                    i = self.head[node] if node != sink else -1
                    while i >= 0:
                        outside: u64 = 0
                        for v in range(words):
                            outside |= self.domains[i * words + v] & ~self.component[v]
                        if outside and not self.keep_component(store, i):
                            return False
                        i = self.following[i]
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def wakes_when_learning(self, tag: cython.int) -> cython.bint:
        return False
