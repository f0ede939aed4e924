"""From groups of constraints that cannot all hold, to fewer that cannot.

Each step is a whole solve, so it works for any constraint and any strategy, and the set in hand is always one
that a search has refuted.
"""

from collections.abc import Callable, Sequence

from mabsolve._support.validation import LARGEST_CUTOFF
from mabsolve.bandit import Bandit
from mabsolve.model import Constraint, Problem, UnsupportedError
from mabsolve.records.result import Status
from mabsolve.search.monitor import Monitor
from mabsolve.search.options import Options
from mabsolve.search.solver import Solver

LEAST_PATIENCE = 2000
"""In conflicts, for one trial. A refutation that took more sets a higher one."""


class Shrinker:
    """`core` lists groups that have no solution in `background`. It starts as all, which must be refuted."""

    def __init__(
        self,
        background: Problem,
        groups: Sequence[Sequence[Constraint]],
        strategy: Bandit,
        options: Options,
        stop: Callable[[], object] | None,
    ) -> None:
        self.background, self.groups, self.strategy = background, groups, strategy
        self.seed, self.monitor = options.seed, Monitor(options.time_limit, stop)
        self.conflicts_left, self.work_left = options.most_conflicts, options.most_work
        self.core = list(range(len(groups)))
        self.needed: set[int] = set()
        """Without any one of these, the rest of `core` has a solution."""
        self.refused: dict[int, int] = {}
        """By group: the size of `core` at which the rest, without its bounds, was too large to solve."""
        self.patience = LEAST_PATIENCE
        self.keeps_objective = self.stopped = False
        self.values: list[int] | None = None
        """Of the latest trial that had a solution."""

    @property
    def is_minimal(self) -> bool:
        return len(self.needed) == len(self.core)

    def allow_for(self, conflicts: int) -> None:
        """A refutation took this many."""
        self.patience = max(self.patience, 2 * conflicts)

    def refute(self) -> Status:
        """Solve with all the groups."""
        return self._try(self.core, LARGEST_CUTOFF)

    def shrink(self, most_trials: int = LARGEST_CUTOFF, *, patient: bool = True) -> None:
        """Try to drop a block of groups, twice as long after a success and half as long after a failure.

        A single group whose trial runs out of patience stays or, if `patient`, waits for a later round,
        which has four times as much. One without which the rest is too large to solve stays too.
        """
        waiting: list[int] = []
        size = len(self.core)
        for trial in range(most_trials):
            if self.is_minimal or self.stopped or (trial and not waiting and not patient):
                return
            if not waiting:
                open_groups = (group for group in self.core if group not in self.needed)
                waiting = [group for group in open_groups if self.refused.get(group) != len(self.core)]
                if not waiting:
                    return
                self.patience *= 4 if trial else 1
            size = min(size, len(waiting))
            kept, block = waiting[:-size], waiting[-size:]
            dropped = set(block)
            rest = [group for group in self.core if group not in dropped]
            try:
                status = self._try(rest, self.patience)
            except UnsupportedError:
                status = Status.UNKNOWN
                if len(block) == 1:
                    self.refused[block[0]] = len(self.core)
            if status == Status.UNSATISFIABLE:
                self.core, waiting, size = rest, kept, 2 * size
                continue
            broken = (
                [group for group in block if self._is_broken(group)] if status != Status.UNKNOWN else block
            )
            if not broken:
                raise RuntimeError("a fault in mabsolve refuted constraints that have a solution")
            if len(broken) == 1:
                waiting.remove(broken[0])
                self.needed.update(broken if status != Status.UNKNOWN else ())
            else:
                # One of the broken groups is needed, so they go to the end of the line.
                suspects = set(broken)
                waiting = [*broken, *(group for group in waiting if group not in suspects)]
                size = max(size // 2, 1)

    def _is_broken(self, group: int) -> bool:
        assert self.values is not None
        try:
            return not all(constraint.holds(self.values) for constraint in self.groups[group])
        except OverflowError:  # The groups that bound these values are broken, so the caller goes on halving.
            return True

    def _try(self, groups: list[int], patience: int) -> Status:
        problem = self.background.copy()
        problem.constraints += [constraint for group in groups for constraint in self.groups[group]]
        problem.objective = problem.objective if self.keeps_objective else None
        most_conflicts, most_work = min(patience, self.conflicts_left), max(self.work_left, 0)
        options = Options(self.monitor.seconds_left(), most_conflicts, self.seed, work_limit=most_work)
        solver = Solver(problem, self.strategy, options, stop=self.monitor.stop)
        values = next(solver.search(), None)
        conflicts = sum(run.conflicts for run in solver.ledger.runs)
        self.conflicts_left -= conflicts
        self.work_left -= sum(run.work for run in solver.ledger.runs)
        left = self.conflicts_left, self.work_left, self.monitor.seconds_left()
        self.stopped = solver.ledger.stopped or min(left) <= 0
        if values is None:
            status = solver.result().status
            self.allow_for(conflicts if status == Status.UNSATISFIABLE else 0)
            return status
        if not self._has_cost(values):
            self.keeps_objective = True
            return self._try(groups, patience)
        self.values = values
        return Status.SATISFIABLE

    def _has_cost(self, values: list[int]) -> bool:
        """The objective only slows a trial, unless it rules values out by being undefined."""
        try:
            if self.background.objective is not None:
                self.background.objective.value(values)
        except (ZeroDivisionError, OverflowError):
            return False
        return True
