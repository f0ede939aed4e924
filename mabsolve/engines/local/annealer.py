"""Which trials are made, which are accepted, and how the weights follow."""

from typing import Any

import cython
from cython.cimports.libc.math import exp, ldexp, log
from cython.cimports.mabsolve.engines.local.graph import Graph, Nodes
from cython.cimports.mabsolve.engines.local.jumps import Jumps
from cython.cimports.mabsolve.propagation.kernel import LIMIT, Arena, Ints, Store, contains, i64

from mabsolve.engines.contract import LONGEST_HOLD

HEAVIEST = cython.declare(cython.double, 1e12)


@cython.final
@cython.cclass
class Annealer:
    """A trial that raises the penalties by p and the cost by c is accepted with probability exp(−p − c / T).

    T is steered so that a set share of the trials that raise the cost alone are accepted.
    """

    graph: Graph
    jumps: Jumps
    store: Store
    arena: Arena
    inputs: Ints
    n_inputs: cython.int
    cost: Nodes  # to be minimised, or NULL
    below: i64  # a solution must cost less
    raised: Ints  # the violations whose weight is above the base
    n_raised: cython.int
    owed: cython.double  # how many of those the smoothing is to visit
    cursor: cython.int
    base: cython.double
    growth: cython.double
    smoothing: cython.double
    period: cython.int
    longest: cython.int
    temperature: cython.double
    uphill: cython.double  # the share to accept
    cooling: cython.double  # its factor at each update of the weights
    fewest = cython.declare(cython.int, visibility="readonly")  # violations of the assignment that is kept
    found = cython.declare(cython.bint, visibility="public")  # whether that is a solution not yet reported
    trials = cython.declare(i64, visibility="readonly")
    accepted = cython.declare(i64, visibility="readonly")

    def __init__(self, graph: Graph, store: Store, inputs: list[int], cost: int | None, seed: int) -> None:
        self.graph, self.store, self.jumps, self.arena = graph, store, Jumps(graph, store, seed), Arena()
        self.inputs, self.n_inputs = self.arena.ints_of(inputs), len(inputs)
        self.cost = cython.NULL
        if cost is not None:
            self.cost = graph.nodes + cython.cast(cython.int, cost)
        self.raised = self.arena.ints(graph.count)
        self.below, self.fewest, self.temperature = LIMIT, graph.count + 1, 0.0

    def require_below(self, cost: i64) -> None:
        self.below, self.fewest = min(self.below, cost), 0

    def begin_cycle(self, cycle: Any) -> None:
        """Take the options of a `Cycle`, and reset the weights."""
        self.base, self.growth, self.smoothing = cycle.weight, cycle.growth, cycle.smoothing
        self.period, self.longest = cycle.period, cycle.longest
        self.uphill, self.cooling = cycle.hot, (cycle.cold / cycle.hot) ** (1 / cycle.updates)
        self.n_raised = self.cursor = 0
        for number in range(self.graph.count):
            if self.graph.nodes[number].weight:
                self.graph.nodes[number].weight = self.base
        self.store.work += 5 * cython.cast(i64, self.graph.count)

    @cython.cfunc
    @cython.exceptval(check=False)
    def first_move(self) -> cython.bint:
        graph, jumps = self.graph, self.jumps
        jumps.vacated = LIMIT
        if graph.n_violated and jumps.draw(4 if self.fewest == 0 else 16):
            return jumps.jump(graph.nodes + graph.violated[jumps.draw(graph.n_violated)], 0)
        if self.cost and jumps.draw(2):
            return jumps.jump(self.cost, self.cost.low)
        return jumps.jump(graph.nodes + self.inputs[jumps.draw(self.n_inputs)], LIMIT)

    @cython.cfunc
    @cython.exceptval(check=False)
    def relabel(self) -> cython.void:
        """An input has gone from one value to another. Swap the two in all the inputs that are like it.

        Where values are labels, such as bins, this keeps each together. It mends what breaks their symmetry.
        """
        graph = self.graph
        first, vacated = graph.changes[0].node, graph.changes[0].value
        for i in range(self.n_inputs):
            node = graph.nodes + self.inputs[i]
            if node != first and node.high == first.high and (node.value in (vacated, first.value)):
                value = vacated if node.value == first.value else first.value
                if contains(self.store.variables + node.variable, value):
                    graph.move(node, value)
        graph.steps += self.n_inputs

    @cython.cfunc
    @cython.exceptval(check=False)
    def most_broken(self) -> Nodes:
        """Draw a violation that this trial has made worse, in proportion to its weight."""
        graph = self.graph
        chosen: Nodes = cython.NULL
        total: cython.double = 0.0
        for k in range(graph.n_changes):
            node = graph.changes[k].node
            if node.weight and node.value > graph.changes[k].value:
                total += node.weight
                if self.uniform() * total <= node.weight:
                    chosen = node
        graph.steps += graph.n_changes >> 1
        return chosen

    @cython.cfunc
    @cython.exceptval(check=False)
    def uniform(self) -> cython.double:
        return ldexp(self.jumps.draw(1 << 30) + 1, -30)

    @cython.cfunc
    @cython.exceptval(check=False)
    def attempt(self) -> cython.bint:
        """Make one trial, and return whether it was accepted."""
        graph = self.graph
        before: i64 = self.cost.value if self.cost else 0
        if not self.first_move():
            return False
        first = graph.changes[0].node
        if graph.n_violated and first.high - first.low > 3 and not self.jumps.draw(16 + self.n_inputs // 4):
            self.relabel()
        allowance = -log(self.uniform())
        for moves in range(1, self.longest + 1):
            rise: cython.double = self.cost.value - before if self.cost and self.fewest == 0 else 0
            self.temperature = self.temperature if self.temperature else 0.01 * abs(rise)
            accept = graph.penalty + (rise / self.temperature if rise else 0.0) <= allowance
            if rise > 0 and graph.penalty <= 1e-9 and graph.penalty >= -1e-9:
                self.temperature *= exp(0.02 * (self.uphill - accept) / max(self.uphill, 0.05))
                self.temperature = min(max(self.temperature, 0.05), 1e18)
            if accept:
                graph.commit()
                return True
            broken = self.most_broken() if moves < self.longest else cython.cast(Nodes, cython.NULL)
            if not (broken and self.jumps.jump(broken, 0)):
                break
        graph.undo()
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def update_weights(self) -> cython.void:
        """Raise those of a few violations, and let the raised ones sink back in turn."""
        graph = self.graph
        count = min(graph.n_violated, self.period)
        first = self.jumps.draw(graph.n_violated) if count else 0
        for k in range(first, first + count):
            number = graph.violated[k % graph.n_violated]
            node = graph.nodes + number
            if node.weight == self.base:
                self.raised[self.n_raised] = number
                self.n_raised += 1
            node.weight = min(node.weight * (1 + 0.1 * self.growth) + self.growth, HEAVIEST)
        self.owed += self.n_raised * (self.smoothing if count else 0.1)
        while self.owed >= 1 and self.n_raised:
            self.owed -= 1
            self.cursor = (self.cursor + 1) % self.n_raised
            node = graph.nodes + self.raised[self.cursor]
            node.weight *= 0.8
            graph.steps += 3
            if node.weight <= self.base:
                node.weight = self.base
                self.n_raised -= 1
                self.raised[self.cursor] = self.raised[self.n_raised]
        graph.steps += 10 + 3 * count
        self.uphill *= self.cooling

    @cython.cfunc
    @cython.exceptval(check=False)
    def look(self) -> cython.void:
        """Keep the assignment if it is the best so far."""
        graph = self.graph
        if graph.n_violated:
            if graph.n_violated <= self.fewest:
                self.fewest = graph.n_violated
                graph.keep()
        elif (self.cost.value if self.cost else 0) < self.below:
            self.below, self.fewest, self.found = self.cost.value if self.cost else 0, 0, True
            graph.keep()

    def walk(self, most_updates: i64, most_work: i64) -> int:
        """Return how many updates of the weights it made. A solution stops it unless there is a cost."""
        graph, store = self.graph, self.store
        began, hold = store.work, cython.cast(i64, LONGEST_HOLD if self.cost else 0)
        updates: i64 = 0
        self.look()
        while True:
            refused: cython.int = 0
            while refused < self.period and self.n_inputs and not (self.found and not self.cost):
                self.trials += 1
                before = graph.n_violated
                if self.attempt():
                    self.accepted += 1
                    self.look()
                refused += graph.n_violated >= before
                store.spend(40 + 4 * graph.steps)
                graph.steps = 0
            self.update_weights()
            updates += 1
            store.spend(100)
            if updates >= most_updates or store.work - began >= (
                min(most_work, hold) if self.found else most_work
            ):
                return updates
