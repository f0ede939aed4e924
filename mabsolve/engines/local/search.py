"""One run of local search."""

import math
from collections.abc import Generator, Iterator
from random import Random
from typing import TYPE_CHECKING, NamedTuple

from mabsolve._support.garbage import no_garbage_collection
from mabsolve.engines.backtracking.tree import TreeSearch
from mabsolve.engines.completion import Refused, report
from mabsolve.engines.contract import Budget, Counts, RunningArm
from mabsolve.engines.restarts import Luby
from mabsolve.engines.workspace import Workspace
from mabsolve.heuristics import Context
from mabsolve.heuristics.values import LeastViolating

if TYPE_CHECKING:
    from mabsolve.engines.local.landscape import Landscape

TRIALS_FOR_AN_INPUT = 300
"""The trials for each input in the shortest cycle. The lengths of the cycles follow the Luby sequence."""
REPAIR_CONFLICTS = 30
"""The most conflicts of the backtracking search that follows a cycle."""

EXTRA_INPUTS = 10
"""Added to the inputs in a cycle's length, so that the cycles of a tiny problem are not too short to cool."""
INPUT_PRICE = 500
"""The work of moving one input to its value in the best solution."""

# The ranges from which a `Cycle` draws its fields. They did best on some thirty problems.
WEIGHT_RANGE = 1.5, 5
GROWTH_RANGE = 0.1, 1
SMOOTHING_RANGE = 0.001, 0.1
PERIOD_RANGE = 30, 200
LONGEST_RANGE = 2, 4
HOT_RANGE = 0.01, 0.3
COLD = 0.001
"""Every cycle ends by accepting this share of the trials that raise the cost."""


class Cycle(NamedTuple):
    """The settings of one annealing cycle, from hot to cold. Each cycle draws its own."""

    trials: int
    weight: float
    """The weight with which each violation starts."""
    growth: float
    """An update takes the weight w of a violated constraint to w + growth × (1 + w / 10)."""
    smoothing: float
    """The share of the raised weights that an update lowers by a fifth."""
    period: int
    """The weights are updated after this many trials that do not lower the number of violations."""
    longest: int
    """The most moves in one trial."""
    hot: float
    cold: float
    """The share of the trials that raise the cost to accept, at the start and at the end."""

    @classmethod
    def drawn(cls, trials: int, rng: Random) -> "Cycle":
        """Draw each field uniformly on a logarithmic scale, since no one setting suits all problems."""

        def between(low: float, high: float) -> float:
            return low * math.exp(math.log(high / low) * rng.random())

        return cls(
            trials,
            weight=between(*WEIGHT_RANGE),
            growth=between(*GROWTH_RANGE),
            smoothing=between(*SMOOTHING_RANGE),
            period=round(between(*PERIOD_RANGE)),
            longest=round(between(*LONGEST_RANGE)),
            hot=between(*HOT_RANGE),
            cold=COLD,
        )

    @property
    def updates(self) -> int:
        return 1 + self.trials // self.period


class LocalRuns:
    """Local search as a `RunningEngine`. While it does not apply, the backtracking search `whole` runs."""

    def __init__(self, workspace: Workspace, whole: TreeSearch) -> None:
        context = workspace.context
        self.context, self.bound, self.problem, self.whole = (
            context,
            workspace.bound,
            workspace.problem,
            whole,
        )
        self.suits = not workspace.enumerating or context.objective >= 0
        self.rng = context.random()
        self.building: Generator[int, None, Landscape] | None = None
        self.landscape: Landscape | None = None
        self.lengths = Luby(1).cutoffs()
        self.updates_left = 0
        self.exhausted = False
        self.total: Counts | None = Counts.none()
        """The counts of the latest run, or None if `whole` made that run."""

    @property
    def applies(self) -> bool:
        objective = self.problem.objective
        return self.suits and not (self.context.has_incumbent and objective and objective.kind == "lex")

    def prepare_run(self) -> Context:
        self.total = Counts.none()
        return self.context

    def counts(self) -> Counts:
        return self.whole.counts() if self.total is None else self.total

    def play(self, arm: RunningArm, budget: Budget) -> Iterator[None]:
        store = self.context.store
        end = store.work + budget.work
        if not self.applies:
            self.total = None
            yield from self.whole.play(arm, budget)
            self.exhausted = self.whole.exhausted
            return
        if self.landscape is None and not self._build(end):
            return
        assert self.landscape is not None and self.total is not None
        annealer = self.annealer
        if self.context.has_incumbent:
            cost = self.context.incumbent_value(self.context.objective)
            assert cost is not None
            annealer.require_below(cost if self.context.minimize else -cost)
        if not self.updates_left:
            self._begin_cycle(self.landscape)
        trials, accepted = annealer.trials, annealer.accepted
        steps = min(budget.decisions, budget.nodes) // self.cycle.period
        updates = annealer.walk(min(budget.conflicts, self.updates_left, steps), end - store.work)
        self.updates_left -= updates
        self.total = self.total._replace(
            conflicts=updates,
            decisions=annealer.accepted - accepted,
            nodes=annealer.trials - trials,
        )
        if annealer.found:
            annealer.found = False
            yield from self._report(self.landscape)
        elif not self.updates_left and updates < budget.conflicts:
            yield from self._repair(
                self.landscape, arm, Budget(min(budget.conflicts - updates, REPAIR_CONFLICTS))
            )

    def _report(self, landscape: "Landscape") -> Iterator[None]:
        network = self.context.network
        try:
            yield from report(network, landscape.graph.kept_values(landscape.nodes))
        except Refused:
            # The graph leaves out a term that no condition reads, even if that one divides by zero.
            self.suits = False
        else:
            self.exhausted = self.context.objective < 0 or not self.bound.enforce(network)

    def _build(self, end: int) -> bool:
        """Go on with the graph until the store's work reaches `end`. Return whether it is finished."""
        # Imported here, so that a solve that ends before the first such run never pays for it.
        from mabsolve.engines.local.annealer import Annealer
        from mabsolve.engines.local.builder import Unsuited
        from mabsolve.engines.local.landscape import build

        store = self.context.store
        self.building = self.building or build(self.problem, store)
        try:
            with no_garbage_collection():
                while True:
                    store.spend(next(self.building))
                    if store.work >= end:
                        return False
        except StopIteration as finished:
            graph, _, inputs, cost = self.landscape = finished.value
        except (Unsuited, RecursionError):
            self.suits = False
            return False
        self.annealer = Annealer(graph, store, list(inputs.values()), cost, self.rng.getrandbits(64))
        return True

    def _begin_cycle(self, landscape: "Landscape") -> None:
        """Start from the best solution or, before there is one, from the current assignment."""
        trials = next(self.lengths) * TRIALS_FOR_AN_INPUT * (len(landscape.inputs) + EXTRA_INPUTS)
        self.cycle = Cycle.drawn(trials, self.rng)
        self.updates_left = self.cycle.updates
        self.annealer.begin_cycle(self.cycle)
        for x, node in landscape.inputs.items() if self.context.has_incumbent else ():
            landscape.graph.assign(node, self.context.incumbent_value(x) or 0)
            self.context.store.spend(INPUT_PRICE)

    def _repair(self, landscape: "Landscape", arm: RunningArm, budget: Budget) -> Iterator[None]:
        assert self.total is not None
        if not self.context.has_incumbent:
            LeastViolating.offer(self.context, landscape.graph.kept_values(landscape.nodes))
        try:
            yield from self.whole.play(arm, budget)
        finally:
            self.total = self.total.plus(self.whole.counts())
        self.exhausted = self.whole.exhausted
