"""One run of large neighbourhood search."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from mabsolve.engines.backtracking.tree import NOTHING_LEFT, SOLVED, TreeSearch
from mabsolve.engines.completion import report
from mabsolve.engines.contract import LONGEST_HOLD, Budget, Counts, RunningArm
from mabsolve.engines.neighbourhoods import relaxed, shape, structured
from mabsolve.engines.neighbourhoods.settings import Neighbourhood
from mabsolve.engines.neighbourhoods.walk import Layout, Walk
from mabsolve.engines.workspace import Workspace
from mabsolve.heuristics import Context


class Kind(NamedTuple):
    shape: type[shape.Shape]
    replays: bool = False
    """Whether it reads the twin's impacts or sources."""
    needs: str | None = None
    """The list of the builder's that must not be empty."""
    follows_relaxation: bool = False


KINDS = {
    "random": Kind(shape.Shape),
    "contiguous": Kind(shape.Contiguous),
    "connected": Kind(shape.Connected, replays=True),
    "constraints": Kind(shape.WholeConstraints, replays=True),
    "propagation": Kind(shape.PropagationGuided, replays=True),
    "cost": Kind(shape.Costly, replays=True),
    "values": Kind(shape.SameValues, replays=True),
    "time": Kind(structured.TimeWindow, needs="resources"),
    "route": Kind(structured.RouteSegments, needs="routes"),
    "rins": Kind(relaxed.Rins, follows_relaxation=True),
    "rens": Kind(relaxed.Rens, follows_relaxation=True),
}
FIRST_SIZE = 20
"""Variables. A half would make the first neighbourhoods of a large problem as slow as the whole."""
LEAST_PATIENCE = 50
"""The conflicts that a neighbourhood may take. In a stall they grow by GROWTH for each."""
GROWTH = 1.0004
WHOLE_EVERY = 10
"""Runs without a better solution. It keeps a strategy complete that has no other arms."""
WORK_OF_A_NEIGHBOURHOOD = 12_000
"""The Python code that chooses one neighbourhood and adapts its size."""


class NeighbourhoodSearch:
    """The running state of a `Neighbourhood`. Nothing that the twin refutes counts as a proof.

    A run is one of `whole`, on the main network, while it does not apply and now and then in a stall.
    """

    def __init__(self, settings: Neighbourhood, workspace: Workspace) -> None:
        self.settings, self.workspace = settings, workspace
        self.main, self.bound, self.whole = (
            workspace.context,
            workspace.bound,
            settings.repair.start(workspace),
        )
        self.kind, blueprint = KINDS[settings.shape], workspace.blueprint
        self.suits = blueprint is not None and bool(
            not self.kind.needs or getattr(blueprint.builder, self.kind.needs)
        )
        self.walk: Walk | None = None
        self.layout: Layout | None = None
        self.share = 0.0
        """Of the variables that the shape chooses among: how many it frees."""
        self.updates = self.fruitless = 0
        self.is_whole = True
        self.patience = float(LEAST_PATIENCE)
        self.exhausted = False
        self.total = Counts.none()

    @property
    def applies(self) -> bool:
        relaxation = self.main.relaxation
        has_guide = not self.kind.follows_relaxation or (relaxation is not None and relaxation.is_guide)
        return self.suits and has_guide and self.main.has_incumbent

    def prepare_run(self) -> Context:
        self.total = Counts.none()
        self.fruitless += 1
        self.is_whole = not self.applies or self.fruitless % WHOLE_EVERY == 0
        if self.is_whole:
            return self.main
        if self.walk is None:
            walk = self.workspace.state(Walk)
            self.repair: TreeSearch = self.settings.repair.start(walk.workspace)
            self.walk = walk
        return self.walk.twin.context

    def counts(self) -> Counts:
        return self.whole.counts() if self.is_whole else self.total

    def play(self, arm: RunningArm, budget: Budget) -> Iterator[None]:
        walk = self.walk
        if walk is None or self.is_whole:
            yield from self.whole.play(arm, budget)
            self.exhausted = self.whole.exhausted
            return
        try:
            self._improve(walk, arm, budget)
        finally:
            walk.charge()
        if walk.unreported is not None:
            values, walk.unreported = walk.unreported, None
            self.fruitless = 0
            yield from report(self.main.network, values)
            self.exhausted = not self.bound.enforce(self.main.network)

    def _improve(self, walk: Walk, arm: RunningArm, budget: Budget) -> None:
        store = walk.twin.store
        walk.catch_up()
        if self.layout is not walk.layout:
            self.layout, self.shape = walk.layout, self.kind.shape(walk.twin, walk.layout)
            self.share = self.share or min(FIRST_SIZE / max(self.shape.size(), 1), 0.5)
        began = store.work
        self.shape.begin_run(self.main)
        self.repair.take(arm)
        arm.selector.on_run_start()
        while left := budget.less(self.total, store.work - began):
            self._try_one(walk, min(left.conflicts, int(self.patience)))
            if walk.unreported is not None and store.work - began > LONGEST_HOLD:
                break
        arm.selector.on_run_end()

    def _try_one(self, walk: Walk, conflicts: int) -> None:
        twin, size = walk.twin, self.shape.size()
        count = max(round(self.share * size), 1)
        frees_all, sidestep = count >= size, None
        twin.begin()
        if not frees_all:
            if self.kind.replays:
                walk.replay()
            self.shape.choose(count)
            sidestep = walk.sidestep()
        walk.fruitless += 1
        twin.store.spend(WORK_OF_A_NEIGHBOURHOOD)
        consistent = (
            self.repair.open_subproblem()
            and twin.require_below(sidestep or walk.cost)
            and (frees_all or self.shape.keep_rest())
            and (sidestep is None or twin.force_change())
        )
        finished, spent = self._search(walk, conflicts) if consistent else (True, Counts.none())
        self.total = self.total.plus(spent._replace(conflicts=max(spent.conflicts, 1)))
        self.repair.close_subproblem()
        twin.drop_bound()
        if sidestep is None:
            self._adapt(finished, size)
        self.patience = self.patience * GROWTH if walk.fruitless else max(LEAST_PATIENCE, 0.9 * self.patience)

    def _search(self, walk: Walk, conflicts: int) -> tuple[bool, Counts]:
        """Find better and better solutions in the subproblem. Return whether it was searched to the end."""
        twin, spent = walk.twin, Counts.none()
        depth, most_work = twin.store.depth, int(LONGEST_HOLD * self.patience / LEAST_PATIENCE)
        began = twin.store.work
        while True:
            outcome = self.repair.search_subproblem(Budget(conflicts - spent.conflicts, work=most_work))
            spent = spent.plus(self.repair.counts())
            if outcome != SOLVED:
                twin.bound.shorten_stride()
                return outcome == NOTHING_LEFT, spent
            walk.step()
            twin.bound.tighten()
            while twin.store.depth > depth:
                twin.store.pop()
            if not twin.require_below(walk.cost):
                return True, spent
            if spent.conflicts >= conflicts or twin.store.work - began > LONGEST_HOLD:
                return False, spent

    def _adapt(self, finished: bool, size: int) -> None:
        """The rule of CP-SAT, but the step has a least size, since the right share drifts."""
        self.updates += 1
        share, step = self.share, 1 + 1 / math.sqrt(min(self.updates, 400))
        if finished:
            self.share = min(share * step, 1 - (1 - share) / step)
        else:
            self.share = max(share / step, 1 - (1 - min(share, 0.99)) * step, 1 / max(size, 1))
