"""Successor variables that form one cycle."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    LATER,
    Ints,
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
    next_index,
    overdue,
    remove,
    value_at,
)
from cython.cimports.mabsolve.propagation.propagators.pacing import Pace, is_due, paced
from cython.cimports.mabsolve.propagation.propagators.windows import keep_at, values_at

WORD_PRICE = cython.declare(Price, 20)  # each word of a node's arcs, in a pass over the graph


@cython.final
@cython.cclass
class SingleCycle(Propagator):
    """With allDifferent beside it, the nodes that are not their own successor form one cycle.

    A path of fixed arcs may not close while a needed node lies outside it. A depth-first search from a
    needed node leaves out whatever is not strongly connected to it, and if every node is needed it also
    prunes arcs by the order of the root's subtrees (Schulte and Tack, 2009). That search is skipped more
    often while it prunes nothing: see pacing.pxd.
    """

    start: i64
    words: cython.int
    pace: Pace
    unseen: Words
    reaching: Words  # the nodes known to reach the root
    earlier: Words  # the subtree of the root that was explored last
    current: Words
    entered: Ints  # whether a fixed arc leads to the node
    stack: Ints
    order: Ints  # nodes as the search leaves them

    def __init__(self, store: Store, scope: Sequence[int], start: int) -> None:
        Propagator.__init__(self, store, scope)
        n = self.arity
        self.start = start
        self.words = (n + 63) >> 6
        self.unseen = store.arena.words(4 * self.words)
        self.reaching = self.unseen + self.words
        self.earlier = self.reaching + self.words
        self.current = self.earlier + self.words
        self.entered, self.stack, self.order = store.arena.ints(n), store.arena.ints(n), store.arena.ints(n)
        self.priority = LATER
        self.watch_all(store, DOMAIN)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def first_arc(self, node: cython.int, targets: Words) -> cython.int:
        x = self.scope[node]
        if x.values or x.size == 1:
            k = x.first
            while k >= 0:
                target = value_at(x, k) - self.start
                if targets[target >> 6] & bit(target):
                    return target
                k = next_index(x, k)
            return -1
        for w in range((x.min - self.start) >> 6, ((x.max - self.start) >> 6) + 1):
            common = values_at(x, self.start + (w << 6)) & targets[w]
            if common:
                return (w << 6) + lowest_bit(common)
        return -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep_arcs(self, store: Store, node: cython.int, targets: Words, others: Words) -> cython.bint:
        x = self.scope[node]
        for w in range((x.min - self.start) >> 6, ((x.max - self.start) >> 6) + 1):
            if not keep_at(store, x, self.start + (w << 6), targets[w] | others[w]):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def keep_paths_open(self, store: Store, n_needed: cython.int) -> cython.int:
        """Return the number of fixed arcs that lie on paths, or -1 at a failure."""
        n_arcs = 0
        for head in range(self.arity):
            if self.entered[head] or self.scope[head].size > 1:
                continue
            tail, length = head, 0
            while self.scope[tail].size == 1 and length < self.arity:
                tail = self.scope[tail].min - self.start
                length += 1
            if length + 1 < n_needed and not remove(store, self.scope[tail], self.start + head):
                return -1
            n_arcs = min(n_arcs + length, self.arity)
        return n_arcs

    @cython.cfunc
    @cython.exceptval(check=False)
    def explore(self, node: cython.int, count: cython.int) -> cython.int:
        """Append to `order` the unseen nodes that this one reaches, and return its new length."""
        depth = 0
        while True:
            if node >= 0:
                self.unseen[node >> 6] ^= bit(node)
                self.stack[depth] = node
                depth += 1
            else:
                depth -= 1
                self.order[count] = self.stack[depth]
                count += 1
                if depth == 0:
                    return count
            node = self.first_arc(self.stack[depth - 1], self.unseen)

    @cython.cfunc
    @cython.exceptval(check=False)
    def link_back(self, store: Store, begin: cython.int, end: cython.int) -> cython.bint:
        """Arcs may leave the subtree order[begin:end] only for the previous subtree, and one of them must."""
        for w in range(self.words):
            self.current[w] = 0
        for k in range(begin, end):
            self.current[self.order[k] >> 6] |= bit(self.order[k])
        exits, leaver = 0, 0
        for k in range(begin, end):
            node = self.order[k]
            if self.first_arc(node, self.earlier) >= 0:
                exits, leaver = exits + 1, node
            if begin and not self.keep_arcs(store, node, self.current, self.earlier):
                return False
        if exits == 1 and not self.keep_arcs(store, leaver, self.earlier, self.earlier):
            return False
        self.earlier, self.current = self.current, self.earlier
        return exits > 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def connect(self, store: Store, root: cython.int, all_needed: cython.bint) -> cython.bint:
        for w in range(self.words):
            self.reaching[w] = self.earlier[w] = 0
        self.unseen[root >> 6] ^= bit(root)
        self.reaching[root >> 6] = self.earlier[root >> 6] = bit(root)
        count: cython.int = 0
        child = self.first_arc(root, self.unseen)
        while child >= 0:
            begin, count = count, self.explore(child, count)
            if all_needed and not self.link_back(store, begin, count):
                return False
            child = self.first_arc(root, self.unseen)
        if all_needed and not self.keep_arcs(store, root, self.earlier, self.earlier):
            return False
        waiting, before = count, count + 1
        while 0 < waiting < before:
            if overdue(store, WORD_PRICE * cython.cast(i64, waiting) * self.words):
                return False
            before, waiting = waiting, 0
            for k in range(before):
                node = self.order[k]
                if self.first_arc(node, self.reaching) >= 0:
                    self.reaching[node >> 6] |= bit(node)
                else:
                    self.order[waiting] = node
                    waiting += 1
        for node in range(self.arity):
            if not self.reaching[node >> 6] & bit(node) and not assign(
                store, self.scope[node], self.start + node
            ):
                return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        n_needed: cython.int = 0
        n_out = n_fixed = 0
        root: cython.int = -1
        for node in range(self.arity):
            self.entered[node] = False
            self.unseen[node >> 6] |= bit(node)
        for node in range(self.arity):
            x = self.scope[node]
            if x.size == 1:
                self.entered[x.min - self.start] = True
                n_fixed += 1
            if not contains(x, self.start + node):
                n_needed += 1
                if root < 0 or x.size > self.scope[root].size:
                    root = node
            elif x.size == 1:
                n_out += 1
                self.unseen[node >> 6] ^= bit(node)
        if root < 0:
            return n_out < self.arity - 1
        clock = store.clock
        on_paths = self.keep_paths_open(store, n_needed)
        if on_paths < 0 or store.clock != clock:
            return on_paths >= 0
        # Any other fixed arc lies on a closed cycle, which only the search can judge.
        closed: cython.bint = on_paths + n_out < n_fixed or n_fixed == self.arity
        if not closed and (store.learning or not is_due(cython.address(self.pace))):
            return True
        if overdue(store, WORD_PRICE * cython.cast(i64, self.arity) * self.words):
            return False
        consistent = self.connect(store, root, n_needed + n_out == self.arity)
        return paced(cython.address(self.pace), consistent, store.clock != clock)

    @cython.cfunc
    @cython.exceptval(check=False)
    def closes_early(self, past: Past, first: cython.int) -> cython.bint:
        """Follow fixed arcs, marking `entered`. If they close a cycle without a needed node, cite that."""
        node = first
        while self.entered[node] == 0 and past.is_fixed(self.scope[node]):
            self.entered[node] = first + 1
            node = past.low(self.scope[node]) - self.start
        if (
            node != first
            or self.entered[first] != first + 1
            or past.has(self.scope[first], self.start + first)
        ):
            return False
        outside: cython.int = -1
        for node in range(self.arity):
            x = self.scope[node]
            if self.entered[node] != first + 1 and not past.has(x, self.start + node):
                outside = node if outside < 0 or not past.free_has(x, self.start + node) else outside
        if outside < 0:
            return False
        past.cite_absent(self.scope[outside], self.start + outside)
        for node in range(self.arity):
            if self.entered[node] == first + 1:
                past.cite_value(self.scope[node])
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        for node in range(self.arity):
            self.entered[node] = 0
        for focused in range(1, -1, -1):
            for node in range(self.arity):
                if (self.scope[node] == past.focus) == focused and self.closes_early(past, node):
                    return True
        return False
