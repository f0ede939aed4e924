"""What a solve has found and proved so far."""

from typing import Any

from mabsolve.bandit import Bandit
from mabsolve.model import Problem
from mabsolve.records.result import Cost, Improvement, Result, Run, Status, relative_gap
from mabsolve.search.options import Options


class Ledger:
    """The incumbent, which is the best solution so far, the proven bound, and the runs."""

    def __init__(self, problem: Problem, options: Options) -> None:
        self.problem = problem
        self.values: list[int] | None = None
        self.objective: Cost | None = None
        self.bound: int | None = None
        self.found = 0
        self.improvements: list[Improvement] = []
        self.runs: list[Run] = []
        self.conflicts_left, self.work_left = options.most_conflicts, options.most_work
        self.complete = False
        """Whether nothing is left to search."""
        self.stopped = False
        """Whether a limit or `stop` interrupted the search."""

    def is_better(self, cost: Any) -> bool:
        """Whether a solution of this cost is still wanted."""
        objective = self.problem.objective
        if self.values is None or objective is None:
            return self.values is None
        return bool(cost < self.objective if objective.minimize else cost > self.objective)

    def is_over(self, gap: float = 0.0) -> bool:
        return self.complete or self.stopped or (gap > 0 and relative_gap(self.objective, self.bound) <= gap)

    @property
    def has_budget(self) -> bool:
        return self.conflicts_left > 0 and self.work_left > 0

    def adopt(self, values: list[int], cost: Cost | None) -> None:
        """Make a solution the incumbent without counting it, as when another process has found it."""
        self.values, self.objective = values, cost

    def record_solution(self, values: list[int], cost: Cost | None, elapsed: float) -> None:
        self.adopt(values, cost)
        self.found += 1
        if cost is not None:
            self.improvements.append(Improvement(elapsed, cost))

    def record_run(self, run: Run) -> None:
        self.runs.append(run)
        self.conflicts_left -= run.conflicts
        self.work_left -= run.work

    def result(self, strategy: Bandit, seconds: float, policy_state: dict[str, Any] | None) -> Result:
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
            arms=strategy.arm_names,
            improvements=tuple(self.improvements),
            solutions=self.found,
            complete=complete,
            seconds=seconds,
            bound=self.bound,
            policy_state=policy_state,
            arm_groups=strategy.arm_groups,
        )
