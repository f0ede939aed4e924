"""One run of large neighbourhood search."""

import math
from collections.abc import Iterator
from typing import Any

from mabsolve.heuristics import Context
from mabsolve.lowering.network import Blueprint
from mabsolve.search.backtracking.tree import TreeSearch
from mabsolve.search.completion import report
from mabsolve.search.contract import Budget, Counts, RunningArm
from mabsolve.search.neighbourhoods import shape, structured
from mabsolve.search.neighbourhoods.walk import TUNE, Layout, Walk
from mabsolve.search.objective import ObjectiveBound

SHAPES = {
    "random": shape.Shape,
    "contiguous": shape.Contiguous,
    "connected": shape.Connected,
    "constraints": shape.WholeConstraints,
    "propagation": shape.PropagationGuided,
    "cost": shape.Costly,
    "values": shape.SameValues,
    "time": structured.TimeWindow,
    "tasks": structured.RandomTasks,
    "route": structured.RouteSegments,
}
FIRST_SIZE = 20
CUTOFF, SOLUTION, EXHAUSTED = range(3)


class NeighbourhoodSearch:
    """It is a RunningSearch. While it does not apply, a run is one of `whole`, on the main network."""

    def __init__(self, settings: Any, main: Context, bound: ObjectiveBound, whole: TreeSearch) -> None:
        self.settings, self.main, self.bound, self.whole = settings, main, bound, whole
        blueprint = main.lasting.get(Blueprint)
        needs = {"time": "resources", "tasks": "resources", "route": "routes"}.get(settings.shape)
        self.suits = blueprint is not None and (needs is None or bool(getattr(blueprint.builder, needs)))
        self.walk: Walk | None = None
        self.layout: Layout | None = None
        self.share: float | None = None
        """Of the variables that the shape chooses among: how many it frees."""
        self.updates = 0
        self.patience = float(TUNE["conflicts"])
        self.exhausted = False
        self.total = Counts.none()

    @property
    def applies(self) -> bool:
        return self.suits and self.main.has_incumbent

    def arm_context(self) -> Context:
        self.total = Counts.none()
        if not self.applies:
            return self.main
        if self.walk is None:
            if Walk not in self.main.lasting:
                self.main.lasting[Walk] = Walk(self.main)
            twin = self.main.lasting[Walk].twin
            self.repair = self.settings.repair.start(twin.context, None, twin.bound, False)
            self.walk = self.main.lasting[Walk]
        return self.walk.twin.context

    def counts(self) -> Counts:
        return self.whole.counts() if self.walk is None else self.total

    def play(self, arm: RunningArm, budget: Budget) -> Iterator[None]:
        walk = self.walk
        if walk is None:
            yield from self.whole.play(arm, budget)
            self.exhausted = self.whole.exhausted
            return
        try:
            proved = self._improve(walk, arm, budget)
        finally:
            walk.charge()
        if walk.unreported is not None:
            values, walk.unreported = walk.unreported, None
            yield from report(self.main.network, values)
            proved = not self.bound.enforce(self.main.network) or proved
        self.exhausted = proved

    def _improve(self, walk: Walk, arm: RunningArm, budget: Budget) -> bool:
        """Return whether the best solution is now proved optimal."""
        store = walk.twin.store
        began, proved = store.work, False
        walk.catch_up()
        if self.layout is not walk.layout:
            self.layout, self.shape = walk.layout, SHAPES[self.settings.shape](walk.twin, walk.layout)
        self.repair.take(arm)
        arm.selector.on_run_start()
        while not proved and (left := budget.less(self.total, store.work - began)):
            proved = self._try_one(walk, left)
        arm.selector.on_run_end()
        return proved

    def _try_one(self, walk: Walk, left: Budget) -> bool:
        twin, size = walk.twin, self.shape.size()
        if self.share is None:
            self.share = min(FIRST_SIZE / max(size, 1), 0.5)
        count = max(round(self.share * size), 1)
        twin.drop_bound()
        if self.settings.shape in ("connected", "constraints", "propagation", "cost", "values"):
            walk.replay()
        twin.begin()
        is_whole, sidestep = count >= size, None
        if not is_whole:
            self.shape.choose(count)
            sidestep = walk.sidestep()
        walk.fruitless += 1
        twin.store.work += 8000
        self.repair.open_subproblem()
        consistent = (
            twin.require_below(sidestep or walk.cost)
            and (is_whole or self.shape.keep_rest())
            and (sidestep is None or twin.force_change())
        )
        finished = self._search(walk, left._replace(conflicts=min(left.conflicts, int(self.patience))), consistent)
        self.repair.close_subproblem()
        twin.drop_bound()
        if sidestep is None:
            self._adapt(finished, size)
        self.patience = self.patience * TUNE["growth"] if walk.fruitless else max(TUNE["conflicts"], self.patience * 0.9)
        return is_whole and finished

    def _search(self, walk: Walk, budget: Budget, consistent: bool) -> bool:
        """Look for better and better solutions in the subproblem. Return whether it was searched to the end."""
        twin, spent = walk.twin, Counts.none()
        began, depth = twin.store.work, twin.store.depth
        outcome = SOLUTION if consistent else EXHAUSTED
        while outcome == SOLUTION and (left := budget.less(spent, 0)):
            outcome = self.repair.search_subproblem(left._replace(work=TUNE.get("most", 30_000_000)))
            spent = spent.plus(self.repair.counts())
            if outcome != SOLUTION:
                twin.bound.shorten_stride()
                break
            walk.step()
            twin.bound.tighten()
            while twin.store.depth > depth:
                twin.store.pop()
            if not twin.require_below(walk.cost):
                outcome = EXHAUSTED
            elif twin.store.work - began > TUNE.get("most", 30_000_000):
                break
        self.total = self.total.plus(spent._replace(conflicts=max(spent.conflicts, 1)))
        return outcome == EXHAUSTED

    def _adapt(self, finished: bool, size: int) -> None:
        """The rule of CP-SAT, but the step has a least size, since the right share drifts."""
        assert self.share is not None
        self.updates += 1
        share, step = self.share, 1 + 1 / math.sqrt(min(self.updates, 400))
        if finished:
            self.share = min(share * step, 1 - (1 - share) / step)
        else:
            self.share = max(share / step, 1 - (1 - min(share, 0.99)) * step, 1 / max(size, 1))
