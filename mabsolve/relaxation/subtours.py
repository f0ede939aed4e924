"""Cuts that forbid a circuit to fall into several."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import Arena, Doubles, Ints, Store, i64
from cython.cimports.mabsolve.relaxation.relaxation import Relaxation
from cython.cimports.mabsolve.relaxation.rounding import Rounding
from cython.cimports.mabsolve.relaxation.rows import Rows, activity

LEAST_SHORTFALL = cython.declare(cython.double, 0.02)  # of the flow that leaves a set
MOST_CUTS = cython.declare(cython.int, 30)  # in one round
ARC_PRICE = 500
"""The work of copying one arc from Python."""


@cython.final
@cython.cclass
class Subtours:
    """The flow out of a set is at least 1 − loop(a) − loop(b), for any node a inside and b outside.

    Dantzig, Fulkerson and Johnson (1954), for circuits that may skip nodes. The sets are those of the
    phases of Stoer and Wagner's minimum cut (1997), once the nodes that a whole unit joins are merged.
    """

    relaxation: Relaxation
    rounding: Rounding
    store: Store
    arena: Arena
    size: cython.int
    arcs: Rows  # i × size + j tells whether j follows i. Its upper side holds the constant
    weights: Doubles  # the same way: the flow between two groups, in both directions
    loops: Doubles
    attraction: Doubles  # by group, in a phase: its flow to those already taken
    group_of: Ints
    groups: Ints  # the nodes that stand for one
    n_groups: cython.int

    def __init__(self, relaxation: Relaxation, circuit: Sequence[dict[int, dict[int, int]]]) -> None:
        self.relaxation, self.rounding, self.store, self.arena = (
            relaxation,
            Rounding(relaxation),
            relaxation.store,
            Arena(),
        )
        self.size, self.arcs = len(circuit), Rows()
        self.arcs.columns = relaxation.columns
        for successors in circuit:
            for j in range(self.size):
                form = successors.get(j, {})
                self.arcs.append([term for term in form.items() if term[0] >= 0], 0, form.get(-1, 0))
            self.store.spend(ARC_PRICE * self.size)
        self.weights, self.loops = self.arena.doubles(self.size * self.size), self.arena.doubles(self.size)
        self.attraction = self.arena.doubles(self.size)
        self.group_of, self.groups = self.arena.ints(self.size), self.arena.ints(self.size)

    def separate(self) -> int:
        """Add cuts that the latest solution violates. Return how many."""
        n, weights, found = self.size, self.weights, self.rounding.found
        found.count = found.n_terms = 0
        for i in range(n * n):
            arc = self.arcs.items + i
            weights[i] = arc.high + activity(self.arcs, arc, self.relaxation.point)
        for i in range(n):
            self.loops[i], weights[i * n + i] = weights[i * n + i], 0
            self.group_of[i] = self.groups[i] = i
            for j in range(i):
                weights[i * n + j] = weights[j * n + i] = weights[i * n + j] + weights[j * n + i]
        self.n_groups = n
        self.store.spend(8 * cython.cast(i64, n) * n)
        self.merge_whole_units()
        while self.n_groups > 1 and found.count < MOST_CUTS:
            self.make_phase()
        added: cython.int = 0
        for index in range(found.count):
            added += self.relaxation.pool.add_cut(found, index)
        return added

    @cython.cfunc
    def merge(self, kept: cython.int, gone: cython.int) -> cython.int:
        """The arguments are positions in `groups`. The last group takes the place of the one that goes."""
        n, weights, a, b = self.size, self.weights, self.groups[kept], self.groups[gone]
        for i in range(n):
            weights[a * n + i] = weights[i * n + a] = weights[a * n + i] + weights[b * n + i]
            self.group_of[i] = a if self.group_of[i] == b else self.group_of[i]
        weights[a * n + a] = 0
        self.n_groups -= 1
        self.groups[gone] = self.groups[self.n_groups]
        return self.store.spend(4 * n)

    @cython.cfunc
    def merge_whole_units(self) -> cython.int:
        k: cython.int = 0
        while k < self.n_groups:
            row, outflow = self.weights + self.groups[k] * self.size, 0.0
            partner: cython.int = -1
            for other in range(self.n_groups):
                outflow += row[self.groups[other]] if other != k else 0.0
                partner = other if other > k and row[self.groups[other]] > 1 - 1e-6 else partner
            self.store.work += 2 * self.n_groups
            if partner < 0 or outflow < 2 - 2 * LEAST_SHORTFALL:
                k += 1
            else:
                self.merge(k, partner)
        return 0

    @cython.cfunc
    def make_phase(self) -> cython.int:
        """Order the groups by maximum adjacency, test the last, and merge it with the one before."""
        groups, attraction, count = self.groups, self.attraction, self.n_groups
        for k in range(count):
            attraction[groups[k]] = 0
        for taken in range(1, count):
            row, best = self.weights + groups[taken - 1] * self.size, taken
            for k in range(taken, count):
                attraction[groups[k]] += row[groups[k]]
                best = k if attraction[groups[k]] > attraction[groups[best]] else best
            groups[taken], groups[best] = groups[best], groups[taken]
        self.store.spend(cython.cast(i64, count) * count)
        if attraction[groups[count - 1]] < 2 - 2 * LEAST_SHORTFALL:
            self.cut(groups[count - 1], attraction[groups[count - 1]] / 2)
        return self.merge(count - 2, count - 1)

    @cython.cfunc
    def cut(self, group: cython.int, outflow: cython.double) -> cython.int:
        """The flow out is the number of nodes less the arcs within, which are fewer on the smaller side."""
        n, total = self.size, self.rounding.total
        inside: cython.int = 0
        a: cython.int = -1
        b: cython.int = -1
        for i in range(n):
            inside += self.group_of[i] == group
            if self.group_of[i] == group:
                a = i if a < 0 or self.loops[i] < self.loops[a] else a
            else:
                b = i if b < 0 or self.loops[i] < self.loops[b] else b
        if outflow > 1 - self.loops[a] - self.loops[b] - LEAST_SHORTFALL:
            return False
        side: cython.bint = 2 * inside <= n
        total.clear()
        total.limit = (inside if side else n - inside) - 1
        for i in range(n):
            for j in range(n if (self.group_of[i] == group) == side else 0):
                if (self.group_of[j] == group) == side:
                    total.add_row(self.arcs, self.arcs.items + i * n + j, 1, -self.arcs.items[i * n + j].high)
        for end in range(2):
            i = b if end else a
            total.add_row(self.arcs, self.arcs.items + i * n + i, -1, -self.arcs.items[i * n + i].high)
        return self.rounding.keep()
