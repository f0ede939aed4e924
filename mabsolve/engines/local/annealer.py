"""Simulated annealing on the graph. A trial is a short chain of moves, which is accepted or undone whole."""

from typing import Any

import cython
from cython.cimports.libc.math import exp, ldexp, log
from cython.cimports.mabsolve.engines.local.graph import Graph, Nodes
from cython.cimports.mabsolve.engines.local.jumps import Jumps
from cython.cimports.mabsolve.propagation.kernel import LIMIT, Arena, Ints, Price, Store, contains, i64

from mabsolve.engines.contract import LONGEST_HOLD

TRIAL_PRICE = cython.declare(Price, 40)  # one trial
STEP_PRICE = cython.declare(Price, 4)  # each of the steps that the graph counts
UPDATE_PRICE = cython.declare(Price, 100)  # one update of the weights
RESET_PRICE = cython.declare(Price, 5)  # each node, when the weights are reset
UPDATE_STEPS = cython.declare(Price, 10)  # in steps: starting an update
WEIGHT_STEPS = cython.declare(Price, 3)  # in steps: raising or lowering one weight

# One trial in this many does not begin at a violation, until a solution is known.
RANDOM_START_ODDS = cython.declare(cython.const[cython.int], 16)
# The same, from then on. Half of those trials begin by lowering the cost.
SOLVED_RANDOM_START_ODDS = cython.declare(cython.const[cython.int], 4)
# One trial in RELABEL_ODDS + inputs / RELABEL_INPUTS calls `relabel`, which takes longer with more inputs.
RELABEL_ODDS = cython.declare(cython.const[cython.int], 16)
RELABEL_INPUTS = cython.declare(cython.const[cython.int], 4)
# There is no relabelling if the bounds of the input that moved are at most this far apart.
FEW_LABELS = cython.declare(cython.const[cython.int], 3)

# T starts at this share of the first change of the cost.
FIRST_TEMPERATURE = cython.declare(cython.const[cython.double], 0.01)
# After a trial that raises only the cost, log T moves by this times the error in the share accepted.
STEERING_GAIN = cython.declare(cython.const[cython.double], 0.02)
# That error is relative to at least this share, so that one accepted trial cannot make T collapse.
LEAST_STEERED_SHARE = cython.declare(cython.const[cython.double], 0.05)
# The range of T. Costs are integers, so at its lower end no rise is accepted in practice.
COLDEST = cython.declare(cython.const[cython.double], 0.05)
HOTTEST = cython.declare(cython.const[cython.double], 1e18)
# A change of the penalties up to this size is a rounding error.
NO_PENALTY = cython.declare(cython.const[cython.double], 1e-9)

# An update takes the weight w of a violation to w + growth × (1 + this × w).
PROPORTIONAL_GROWTH = cython.declare(cython.const[cython.double], 0.1)
# Smoothing multiplies a raised weight by this.
SMOOTHING_FACTOR = cython.declare(cython.const[cython.double], 0.8)
# The share of the raised weights that an update smooths while nothing is violated.
FEASIBLE_SMOOTHING = cython.declare(cython.const[cython.double], 0.1)
# The greatest weight, so that sums of weights stay finite.
HEAVIEST = cython.declare(cython.const[cython.double], 1e12)


@cython.final
@cython.cclass
class Annealer:
    """A trial that raises the penalties by p and the cost by c is accepted with probability exp(−p − c / T).

    The temperature T is steered so that a set share of the trials that raise the cost alone are accepted.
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
    uphill: cython.double  # the share to accept of the trials that raise the cost
    cooling: cython.double  # multiplies `uphill` at each update of the weights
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
        self.store.work += RESET_PRICE * cython.cast(i64, self.graph.count)

    @cython.cfunc
    @cython.exceptval(check=False)
    def first_move(self) -> cython.bint:
        graph, jumps = self.graph, self.jumps
        jumps.vacated = LIMIT
        if graph.n_violated and jumps.draw(
            SOLVED_RANDOM_START_ODDS if self.fewest == 0 else RANDOM_START_ODDS
        ):
            return jumps.jump(graph.nodes + graph.violated[jumps.draw(graph.n_violated)], 0)
        if self.cost and jumps.draw(2):
            return jumps.jump(self.cost, self.cost.low)
        return jumps.jump(graph.nodes + self.inputs[jumps.draw(self.n_inputs)], LIMIT)

    @cython.cfunc
    @cython.exceptval(check=False)
    def relabel(self) -> cython.void:
        """An input has gone from one value to another. Swap the two in all the inputs that are like it.

        Where values are labels, such as bins, each group stays whole, so this can satisfy symmetry breaking.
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
        if (
            graph.n_violated
            and first.high - first.low > FEW_LABELS
            and not self.jumps.draw(RELABEL_ODDS + self.n_inputs // RELABEL_INPUTS)
        ):
            self.relabel()
        allowance = -log(self.uniform())
        for moves in range(1, self.longest + 1):
            rise: cython.double = self.cost.value - before if self.cost and self.fewest == 0 else 0
            self.temperature = self.temperature if self.temperature else FIRST_TEMPERATURE * abs(rise)
            accept = graph.penalty + (rise / self.temperature if rise else 0.0) <= allowance
            if rise > 0 and graph.penalty <= NO_PENALTY and graph.penalty >= -NO_PENALTY:
                self.temperature *= exp(
                    STEERING_GAIN * (self.uphill - accept) / max(self.uphill, LEAST_STEERED_SHARE)
                )
                self.temperature = min(max(self.temperature, COLDEST), HOTTEST)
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
        """Raise the weights of a few violated constraints, and lower some raised ones towards the base."""
        graph = self.graph
        count = min(graph.n_violated, self.period)
        first = self.jumps.draw(graph.n_violated) if count else 0
        for k in range(first, first + count):
            number = graph.violated[k % graph.n_violated]
            node = graph.nodes + number
            if node.weight == self.base:
                self.raised[self.n_raised] = number
                self.n_raised += 1
            node.weight = min(node.weight * (1 + PROPORTIONAL_GROWTH * self.growth) + self.growth, HEAVIEST)
        self.owed += self.n_raised * (self.smoothing if count else FEASIBLE_SMOOTHING)
        while self.owed >= 1 and self.n_raised:
            self.owed -= 1
            self.cursor = (self.cursor + 1) % self.n_raised
            node = graph.nodes + self.raised[self.cursor]
            node.weight *= SMOOTHING_FACTOR
            graph.steps += WEIGHT_STEPS
            if node.weight <= self.base:
                node.weight = self.base
                self.n_raised -= 1
                self.raised[self.cursor] = self.raised[self.n_raised]
        graph.steps += UPDATE_STEPS + WEIGHT_STEPS * count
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
        """Make trials until a limit is reached, and return how many times the weights were updated.

        If there is no cost to lower, a solution also ends the walk.
        """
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
                store.spend(TRIAL_PRICE + STEP_PRICE * graph.steps)
                graph.steps = 0
            self.update_weights()
            updates += 1
            store.spend(UPDATE_PRICE)
            if updates >= most_updates or store.work - began >= (
                min(most_work, hold) if self.found else most_work
            ):
                return updates
