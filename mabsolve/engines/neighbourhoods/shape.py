"""The shapes of neighbourhood that suit any problem. A shape chooses which variables are freed."""

from typing import Any

import cython
from cython.cimports.mabsolve.engines.neighbourhoods.twin import Twin
from cython.cimports.mabsolve.propagation.kernel import Arena, Doubles, Ints, Longs, Price, i64

SCAN_PRICE = cython.declare(Price, 3)  # each decision variable, in a scan of them all
FRONTIER_PRICE = cython.declare(Price, 20)  # taking one variable from the frontier
LINK_PRICE = cython.declare(Price, 5)  # following one link between a variable and a constraint


class Shape:
    """Frees decision variables drawn at random. Subclasses choose them in other ways."""

    def __init__(self, twin: Twin, layout: Any) -> None:
        self.twin, self.arena = twin, Arena()

    def size(self) -> int:
        """Return how many variables it chooses among."""
        return self.twin.n_decisions

    def begin_run(self, main: Any) -> None:
        """Take in what has changed in the main network's context."""

    def choose(self, count: cython.int) -> None:
        """At the root, free `count` variables, which must be fewer than `size()`."""
        while self.twin.n_freed < count:
            self.twin.free(self.twin.any_decision())

    def keep_rest(self) -> bool:
        """Narrow the subproblem to the neighbourhood. Return False on a failure."""
        self.twin.keep(self.twin.decisions, self.twin.n_decisions)
        return bool(self.twin.network.propagate())


@cython.cclass
class Costly(Shape):
    """Frees variables drawn in favour of those whose values raise the cost most."""

    def choose(self, count: cython.int) -> None:
        twin = self.twin
        while twin.n_freed < count:
            if not twin.free(twin.costly_decision()):
                twin.free(twin.any_decision())


@cython.cclass
class Contiguous(Shape):
    """Frees one or two runs of adjacent variables along an axis of the arrays."""

    lines: Ints
    n_lines: cython.int

    def __init__(self, twin: Twin, layout: Any) -> None:
        Shape.__init__(self, twin, layout)
        self.lines = self.arena.ints_of([x for line in layout.lines for x in line])
        self.n_lines = len(layout.lines)

    def choose(self, count: cython.int) -> None:
        twin, n = self.twin, self.twin.n_decisions
        line = self.lines + n * cython.cast(i64, twin.draw(self.n_lines))
        for windows_left in range(1 + twin.draw(2), 0, -1):
            place = twin.draw(n)
            while twin.n_freed < count // windows_left:
                twin.free(line[place % n])
                place += 1


@cython.cclass
class SameValues(Shape):
    """Frees variables that share a value, as the items of a bin do, starting from a costly variable."""

    def choose(self, count: cython.int) -> None:
        twin, n = self.twin, self.twin.n_decisions
        seed = twin.costly_decision()
        while twin.n_freed < count:
            twin.free(seed)
            first, most = twin.draw(n), min(count, twin.n_freed + count // 2)
            for i in range(n):
                x = twin.decisions[(first + i) % n]
                if twin.n_freed < most and twin.current[x] == twin.current[seed]:
                    twin.free(x)
            twin.store.work += SCAN_PRICE * cython.cast(i64, n)
            seed = twin.any_decision()


@cython.cclass
class WholeConstraints(Shape):
    """Frees, for one random constraint after another, the decision variables that determine its scope."""

    def choose(self, count: cython.int) -> None:
        twin, network = self.twin, self.twin.network
        while twin.n_freed < count:
            before = twin.n_freed
            if network.n_links:
                c = network.link_constraint[twin.draw(network.n_links)]
                first, arity = network.scope_start[c], network.scope_start[c + 1] - network.scope_start[c]
                offset = twin.draw(arity)
                for k in range(min(arity, 4 * count)):
                    x = twin.sources[network.link_variable[first + (offset + k) % arity]]
                    if x >= 0 and twin.n_freed < count:
                        twin.free(x)
            if twin.n_freed == before:
                twin.free(twin.any_decision())


@cython.cclass
class Connected(Shape):
    """Frees a connected part of the constraint graph, grown from a costly decision variable."""

    frontier: Ints
    reached: Longs  # by variable: the last neighbourhood that put it in the frontier
    crossed: Longs  # by constraint: the last that went through it

    def __init__(self, twin: Twin, layout: Any) -> None:
        Shape.__init__(self, twin, layout)
        n = twin.store.n_variables
        self.frontier, self.reached = self.arena.ints(n), self.arena.longs(n)
        self.crossed = self.arena.longs(twin.network.n_constraints)

    def choose(self, count: cython.int) -> None:
        twin, network, frontier = self.twin, self.twin.network, self.frontier
        size: cython.int = 0
        while twin.n_freed < count:
            if size:
                j = twin.draw(size)
                size -= 1
                x, frontier[j] = frontier[j], frontier[size]
            else:
                x = twin.any_decision() if twin.n_freed else twin.costly_decision()
                self.reached[x] = twin.number
            if twin.sources[x] == x:
                twin.free(x)
            twin.store.work += FRONTIER_PRICE + LINK_PRICE * (
                network.links_start[x + 1] - network.links_start[x]
            )
            for i in range(network.links_start[x], network.links_start[x + 1]):
                c = network.link_constraint[network.links[i]]
                first, end = network.scope_start[c], network.scope_start[c + 1]
                # Skip a constraint wider than the neighbourhood: it would make all variables adjacent.
                if self.crossed[c] == twin.number or end - first > max(count, 3):
                    continue
                self.crossed[c] = twin.number
                twin.store.work += LINK_PRICE * (end - first)
                for k in range(first, end):
                    y = network.link_variable[k]
                    if self.reached[y] != twin.number and twin.store.variables[y].size > 1:
                        self.reached[y] = twin.number
                        frontier[size] = y
                        size += 1


@cython.cclass
class PropagationGuided(Shape):
    """Assigns each freed decision, and frees next one of those that the assignments narrowed most.

    The reverse form of Perron, Shaw and Furnon (2004).
    """

    closeness: Doubles

    def __init__(self, twin: Twin, layout: Any) -> None:
        Shape.__init__(self, twin, layout)
        self.closeness = self.arena.doubles(twin.store.n_variables)

    def choose(self, count: cython.int) -> None:
        twin, store, closeness = self.twin, self.twin.store, self.closeness
        for i in range(twin.n_decisions):
            closeness[twin.decisions[i]] = 0.0
        x = twin.costly_decision()
        while twin.free(x) and twin.n_freed < count:
            store.push()
            if twin.try_value(x, twin.current[x]):
                for i in range(store.node_start, store.trail.n_snapshots):
                    before = store.trail.snapshots + i
                    lost = 1 - before.variable.size / cython.cast(cython.double, before.size)
                    closeness[before.variable.id] += lost * twin.uniform()
            best: cython.double = -1.0
            first = twin.draw(twin.n_decisions)
            for i in range(twin.n_decisions):
                y = twin.decisions[(first + i) % twin.n_decisions]
                if closeness[y] > best and twin.freed_in[y] != twin.number:
                    x, best = y, closeness[y]
            store.work += SCAN_PRICE * cython.cast(i64, twin.n_decisions)
        while store.depth:
            store.pop()
