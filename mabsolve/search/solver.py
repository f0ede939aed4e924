"""The restart loop: choose an arm, run it up to the cutoff, reward it."""

import math
from collections.abc import Callable, Iterator
from time import monotonic
from typing import Any

from mabsolve.lowering.builder import Inconsistent
from mabsolve.lowering.network import Blueprint
from mabsolve.model import Checker, Problem
from mabsolve.policies import Situation
from mabsolve.search.completion import Refused
from mabsolve.search.engine import Engine, lowered_for
from mabsolve.search.features import features
from mabsolve.search.hints import hinted_values
from mabsolve.search.monitor import Monitor, Stopped
from mabsolve.search.players import Player
from mabsolve.search.policy_state import load_states, saved_state
from mabsolve.search.result import Cost, Improvement, Result, Run, Solution, Status, relative_gap
from mabsolve.search.schedule import Plan
from mabsolve.search.strategy import Strategy
from mabsolve.validation import LARGEST_CUTOFF, require_integer, require_number, warn_caller

_WORK_OF_A_RUN = 40_000
"""What Python does around each."""


def require_options(
    problem: Problem, time_limit: float | None, conflict_limit: int | None, seed: int, **callbacks: object
) -> None:
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a Problem, as mabsolve.read() returns, not {problem!r}")
    if time_limit is not None and time_limit != math.inf:
        require_number("time_limit", time_limit)
    if conflict_limit is not None:
        require_integer("conflict_limit", conflict_limit, 0)
    require_integer("seed", seed, -(2**64), 2**64)
    for name, callback in callbacks.items():
        if callback is not None and not callable(callback):
            raise TypeError(f"{name} must be a function, not {callback!r}")


def require_gap(problem: Problem, gap: float) -> None:
    require_number("gap", gap)
    if gap and problem.objective is not None:
        if problem.objective.kind == "lex":
            warn_caller("gap has no effect: a lexicographic objective has no proven bound")
        elif problem.has_invented_bounds:
            warn_caller("gap has no effect: no bound is proven while a variable has no bounds")


class Solver:
    """One solve. `mabsolve.solve` documents the options; `before_run(solver, cutoff)` precedes each run."""

    worker = 0

    def __init__(
        self,
        problem: Problem,
        strategy: Strategy,
        *,
        time_limit: float | None = None,
        conflict_limit: int | None = None,
        seed: int = 0,
        gap: float = 0.0,
        hint: object = None,
        on_solution: Callable[[Solution], object] | None = None,
        on_run: Callable[[Run], object] | None = None,
        stop: Callable[[], object] | None = None,
        before_run: Callable[["Solver", int], object] | None = None,
        enumerating: bool = False,
    ) -> None:
        require_options(
            problem, time_limit, conflict_limit, seed, on_solution=on_solution, on_run=on_run, stop=stop
        )
        require_gap(problem, gap)
        self.strategy, self.seed, self.enumerating = strategy, int(seed), enumerating
        self.on_solution, self.on_run, self.before_run = on_solution, on_run, before_run
        self.started = monotonic()
        # The caller may change the problem between two solutions, or in a callback.
        self.problem = problem.copy()
        self.hint = {} if hint is None else hinted_values(self.problem, hint)
        self.monitor = Monitor(math.inf if time_limit is None else self.started + time_limit, stop)
        self.conflicts_left = LARGEST_CUTOFF if conflict_limit is None else conflict_limit
        self.arm_names = strategy.arm_names
        self.player = Player(strategy, f"{self.seed}/policy")
        load_states(self.player)
        self.checker = Checker(self.problem)
        self.runs: list[Run] = []
        self.improvements: list[Improvement] = []
        self.values: list[int] | None = None
        self.objective: Cost | None = None
        self.bound: int | None = None
        self.gap = gap
        self.found = self.work = self.stalled_work = 0
        self.complete = self.stopped = False

    def solve(self) -> Result:
        for values in self.search():
            if self.on_solution is not None:
                self.on_solution(
                    Solution(self.problem.named(values), self.objective, monotonic() - self.started)
                )
        return self.result()

    def search(self) -> Iterator[list[int]]:
        """Yield each solution, once it has been checked."""
        if self._accept_hint():
            assert self.values is not None
            self.complete = self.problem.objective is None
            yield self.values
        if not (self.complete or self.stopped) and self._start():
            yield from self._make_runs()

    def _make_runs(self) -> Iterator[list[int]]:
        while not (self.complete or self.stopped or self._is_within_gap()) and self.conflicts_left > 0:
            self.player.wake(self.engine.awake())
            arm, plan, reset = self.turn = self.player.next(self._situation)
            if self.before_run is not None:
                self.before_run(self, plan.cutoff)
            self.engine.reset_arms(reset)
            yield from self._play(arm, plan)
            run = self.runs[-1]
            if not run.cut_short:
                self.player.update(run)
            if self.on_run is not None:
                self.on_run(run)
            if run.objective != run.objective_before:
                self.player.improved()

    def rehearse(self, arm: int, cutoff: int) -> float:
        """Play an arm in place of the coming run and return its reward. Only for a forked solver."""
        self.monitor.stop, self.monitor.deadline = None, math.inf
        self.engine.reset_arms(self.turn.reset)
        for _ in self._play(arm, self.turn.plan._replace(cutoff=cutoff)):
            pass
        return self.runs[-1].reward

    def result(self) -> Result:
        complete = self.complete and not self.problem.has_invented_bounds
        if self.values is None:
            status = Status.UNSATISFIABLE if complete else Status.UNKNOWN
        else:
            status = Status.OPTIMUM if complete and self.objective is not None else Status.SATISFIABLE
        return Result(
            status=status,
            solution=None if self.values is None else self.problem.named(self.values),
            objective=self.objective,
            runs=tuple(self.runs),
            arms=self.arm_names,
            improvements=tuple(self.improvements),
            solutions=self.found,
            complete=complete,
            seconds=monotonic() - self.started,
            bound=self.bound,
            policy_state=self._policy_state(),
        )

    def is_better(self, cost: Any) -> bool:
        """Whether a solution of this cost is still wanted."""
        objective = self.problem.objective
        if self.values is None or objective is None:
            return self.values is None
        return bool(cost < self.objective if objective.minimize else cost > self.objective)

    def _policy_state(self) -> dict[str, Any] | None:
        return saved_state(self.player)

    def _situation(self, plan: Plan) -> Situation:
        known = Situation(plan.cutoff, self.objective, self.bound, self.work, self.stalled_work)
        return known._replace(features=features(self.engine, known, plan.counted))

    def _is_within_gap(self) -> bool:
        return self.gap > 0 and relative_gap(self.objective, self.bound) <= self.gap

    def _read_bound(self) -> None:
        """The root holds only the costs that are better than the best, so that one is a bound too."""
        if self.problem.has_invented_bounds:
            return
        best = self.objective if isinstance(self.objective, int) else None
        self.bound = best if self.complete else self.engine.proven_bound()
        if self.bound is not None and best is not None:
            self.bound = min(self.bound, best) if self.engine.bound.minimize else max(self.bound, best)

    def _accept_hint(self) -> bool:
        """Take the hint as the first solution, if it is one. An enumeration would find it a second time."""
        objective = self.problem.objective
        if (
            not self.hint
            or len(self.hint) < len(self.problem.variables)
            or (self.enumerating and objective is None)
        ):
            return False
        values = [self.hint[x] for x in range(len(self.hint))]
        try:
            if self.checker.violation(values, self.monitor.for_check()):
                return False
        except Stopped:
            self.stopped = True
            return False
        self._record(values, self.checker.objective)
        return True

    def _start(self) -> bool:
        try:
            self._set_up(self._lower())
        except Inconsistent:
            if self.values is not None:
                raise Refused from None
            self.complete = True
        except Stopped:
            self.stopped = True
        return not (self.complete or self.stopped)

    def _lower(self) -> Blueprint:
        one_solution = not (self.enumerating or self.hint)
        return lowered_for(self.problem, self.strategy, self.monitor.poll, one_solution=one_solution)

    def _set_up(self, blueprint: Blueprint) -> None:
        self.engine = Engine(blueprint, self.strategy, self.seed, self.enumerating, self.hint)
        self.complete = self.values is not None and not self.engine.start_from(self.values)
        self._read_bound()

    def _play(self, arm: int, plan: Plan) -> Iterator[list[int]]:
        """Make one run and record it, even if a limit cuts it short."""
        engine = self.engine
        began, work, found, before = monotonic(), engine.store.work, self.found, self.objective
        try:
            for values in engine.play(arm, plan.budget(self.conflicts_left), plan.random_order):
                self._accept(values)
                yield values
                if self.enumerating:
                    self.monitor.poll()
        except Stopped:
            self.stopped = True
        self.complete = engine.search.exhausted
        self._read_bound()
        counts = engine.search.counts()
        if self.complete:
            counts = counts._replace(log_refuted=0.0)
        self.conflicts_left -= counts.conflicts
        engine.store.work += _WORK_OF_A_RUN
        now = monotonic()
        run = Run(
            number=len(self.runs),
            phase=plan.phase,
            arm=arm,
            cutoff=plan.cutoff,
            reward=math.nan,
            seconds=now - began,
            elapsed=now - self.started,
            solutions=self.found - found,
            objective_before=before,
            objective=self.objective,
            work=engine.store.work - work,
            bound=self.bound,
            worker=self.worker,
            **counts._asdict(),
        )
        ended_by_itself = self.complete or self.objective != before or plan.is_used_up(run)
        if self.stopped or (self.conflicts_left <= 0 and not ended_by_itself):
            run = run._replace(cut_short=True)
        self.runs.append(self.player.rewarded(run))
        self.work += run.work
        self.stalled_work = self.stalled_work + run.work if self.objective == before else 0

    def _accept(self, values: list[int]) -> None:
        """Hold a solution against the problem as it was stated, which shares no code with the engine."""
        fault = self.checker.violation(values, self.monitor.for_check())
        cost = self.checker.objective
        if fault is None and cost is not None:
            claimed = tuple(self.engine.store.bounds(x)[0] for x in self.engine.objective)
            if cost not in (claimed, claimed[:1] and claimed[0]):
                fault = f"its objective is {cost}, not {claimed}"
        if fault is not None:
            raise RuntimeError(f"a fault in mabsolve produced a wrong solution, which is withheld: {fault}")
        self.engine.store.work += self._work_of_check()
        self._record(values, cost)

    def _work_of_check(self) -> int:
        """The prices were fitted to the times of checks on benchmark instances."""
        problem, engine = self.problem, self.engine
        full = 1100 * len(problem.constraints) + 100 * engine.network.n_links + 450 * engine.store.n_variables
        return 800 * len(problem.variables) + int(self.checker.cost * full)

    def _record(self, values: list[int], cost: Cost | None) -> None:
        self.values, self.objective = values, cost
        self.found += 1
        if cost is not None:
            self.improvements.append(Improvement(monotonic() - self.started, cost))
