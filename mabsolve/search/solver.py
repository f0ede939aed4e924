"""The restart loop: choose an arm, run it up to the cutoff, reward it."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from mabsolve.bandit import Bandit
from mabsolve.bandit.players import Turn
from mabsolve.bandit.schedule import Plan
from mabsolve.engines.observers import ClauseObserver
from mabsolve.lowering.network import Blueprint
from mabsolve.model import Problem
from mabsolve.policies import Situation, Structure
from mabsolve.records.result import Run
from mabsolve.search.base import Solve
from mabsolve.search.features import network_features, structure_of, with_progress
from mabsolve.search.monitor import Stopped
from mabsolve.search.options import Options
from mabsolve.search.runner import Runner

# Prices in work, fitted to times on benchmark instances.
_RUN_PRICE = 40_000
"""The Python code that chooses the arm of one run, records the run and rewards it."""
_READ_PRICE = 800
"""Reading the value of one variable from the store, and comparing it with the last solution's."""
_CHECK_STEP_PRICE = 35
"""Each of the steps that the check of a solution counts."""


class Solver(Solve):
    """A solve in one process. `before_run(solver, cutoff)` precedes each run."""

    worker = 0

    def __init__(
        self,
        problem: Problem,
        strategy: Bandit,
        options: Options,
        *,
        before_run: Callable[["Solver", int], object] | None = None,
        observers: Sequence[ClauseObserver] = (),
        **common: Any,
    ) -> None:
        super().__init__(problem, strategy, options, **common)
        self.before_run, self.observers = before_run, observers
        self.work = self.stalled_work = 0

    @property
    def work_so_far(self) -> int:
        """All the work so far, including the first propagation and the run in progress."""
        return int(self.runner.store.work) if hasattr(self, "runner") else 0

    def _set_up(self, blueprint: Blueprint) -> None:
        self.structure = structure_of(blueprint) if self.player.wants_situation else Structure()
        self.runner = Runner(blueprint, self.strategy, self.options, self.observers)
        self.ledger.complete = self.ledger.values is not None and not self.runner.start_from(
            self.ledger.values
        )
        self._read_bound()

    def _make_runs(self) -> Iterator[list[int]]:
        while not self.ledger.is_over(self.options.gap) and self.ledger.has_budget:
            yield from self._make_run(self.runner.awake())

    def _make_run(self, awake: list[bool]) -> Iterator[list[int]]:
        self.player.wake(awake)
        arm, plan, reset = self.turn = self.player.next(self.situation)
        if self.before_run is not None:
            self.before_run(self, plan.cutoff)
        self.runner.reset_arms(reset)
        yield from self._play(arm, plan)
        run = self.ledger.runs[-1]
        if not run.cut_short:
            self.player.update(run)
        self._report_run(run)
        if run.objective != run.objective_before:
            self.player.improved()

    def _is_exhausted(self) -> bool:
        return self.runner.engine.exhausted

    def rehearse(self, turn: Turn) -> Run:
        """Play a turn in place of the coming one. Only for a forked solver."""
        self.monitor.lift_limits()
        self.runner.reset_arms(turn.reset)
        for _ in self._play(turn.arm, turn.plan):
            pass
        return self.ledger.runs[-1]

    def situation(self, plan: Plan) -> Situation:
        known = Situation(plan.cutoff, self.ledger.objective, self.ledger.bound, self.work, self.stalled_work)
        features = with_progress(network_features(self.runner), known, plan.counted)
        return known._replace(features=features, structure=self.structure)

    def _read_bound(self) -> None:
        """Record the proven bound. The root admits only better costs than the incumbent's, which caps it."""
        if self.problem.has_invented_bounds:
            return
        best = self.ledger.objective if isinstance(self.ledger.objective, int) else None
        bound = best if self.ledger.complete else self.runner.proven_bound()
        if bound is not None and best is not None:
            bound = min(bound, best) if self.runner.bound.minimize else max(bound, best)
        self.ledger.bound = bound

    def _play(self, arm: int, plan: Plan) -> Iterator[list[int]]:
        """Make one run and record it, even if a limit cuts it short."""
        runner, ledger = self.runner, self.ledger
        began, work, found, before = self.monitor.elapsed(), runner.store.work, ledger.found, ledger.objective
        budget = plan.budget(ledger.conflicts_left, ledger.work_left)
        try:
            for values in runner.play(arm, budget, plan.random_order):
                self._accept(values)
                yield values
                if self.options.enumerating:
                    self.monitor.poll()
                    # A budget waits for a conflict, which an enumeration may never meet.
                    if not runner.objective and runner.store.work - work >= ledger.work_left:
                        raise Stopped
        except Stopped:
            ledger.stopped = True
        ledger.complete = self._is_exhausted()
        self._read_bound()
        counts = runner.engine.counts()
        if ledger.complete:
            counts = counts._replace(log_refuted=0.0)
        runner.store.work += _RUN_PRICE
        elapsed = self.monitor.elapsed()
        run = Run(
            number=len(ledger.runs),
            phase=plan.phase,
            arm=arm,
            cutoff=plan.cutoff,
            reward=math.nan,
            seconds=elapsed - began,
            elapsed=elapsed,
            solutions=ledger.found - found,
            objective_before=before,
            objective=ledger.objective,
            work=runner.store.work - work,
            bound=ledger.bound,
            worker=self.worker,
            **counts._asdict(),
        )
        ended_by_itself = ledger.complete or ledger.objective != before or plan.is_used_up(run)
        at_a_limit = run.conflicts >= ledger.conflicts_left or run.work >= ledger.work_left
        if ledger.stopped or (at_a_limit and not ended_by_itself):
            run = run._replace(cut_short=True)
        ledger.record_run(self.player.rewarded(run))
        self.work += run.work
        self.stalled_work = self.stalled_work + run.work if ledger.objective == before else 0

    def _accept(self, values: list[int]) -> None:
        """Check a solution against the stated problem, by code that the engines do not use, and record it."""
        fault = self.checker.violation(values, self.monitor.for_check())
        cost = self.checker.objective
        if fault is None and cost is not None:
            claimed = tuple(self.runner.store.bounds(x)[0] for x in self.runner.objective)
            if cost not in (claimed, claimed[:1] and claimed[0]):
                fault = f"its objective is {cost}, not {claimed}"
        if fault is not None:
            raise RuntimeError(f"a fault in mabsolve produced a wrong solution, which is withheld: {fault}")
        self.runner.store.work += _READ_PRICE * len(values) + _CHECK_STEP_PRICE * self.checker.steps
        self.ledger.record_solution(values, cost, self.monitor.elapsed())
