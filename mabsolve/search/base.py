"""What a solve does whether one process makes its runs or several: the hint, lowering, and the result."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import Any

from mabsolve.bandit import Bandit
from mabsolve.bandit.players import Player
from mabsolve.bandit.policy_state import load_states, saved_state
from mabsolve.engines.completion import Refused
from mabsolve.lowering.builder import Inconsistent
from mabsolve.lowering.network import Blueprint, blueprint_of
from mabsolve.model import Checker, Problem
from mabsolve.records.result import Result, Run, Solution
from mabsolve.search.ledger import Ledger
from mabsolve.search.log import SolveLog, Write
from mabsolve.search.monitor import Monitor, Stopped
from mabsolve.search.options import Options


class Solve(ABC):
    def __init__(
        self,
        problem: Problem,
        strategy: Bandit,
        options: Options,
        *,
        stop: Callable[[], object] | None = None,
        on_run: Callable[[Run], object] | None = None,
        started: float | None = None,
        write: Write | None = None,
    ) -> None:
        """`started` is the `time.monotonic()` from which the time limit counts, by default now.

        `write` gets the lines of the log.
        """
        self.strategy, self.options, self.on_run = strategy, options, on_run
        self.monitor = Monitor(options.time_limit, stop, started)
        # The caller may change the problem between two solutions, or in a callback.
        self.problem = problem.copy()
        self.ledger = Ledger(self.problem, options)
        self.checker = Checker(self.problem)
        self.arm_names = strategy.arm_names
        self.player = Player(strategy, f"{options.seed}/policy")
        load_states(self.player)
        minimize = problem.objective is None or problem.objective.minimize
        self.log = None if write is None else SolveLog(write, strategy, minimize)

    def solve(self, on_solution: Callable[[Solution], object] | None = None) -> Result:
        for values in self.search():
            if on_solution is not None:
                on_solution(self.solution(values))
        result = self.result()
        if self.log is not None:
            self.log.note_end(result)
        return result

    def solution(self, values: list[int]) -> Solution:
        solution = Solution(self.problem.named(values), self.ledger.objective, self.monitor.elapsed())
        solution.bound = self.ledger.bound
        return solution

    def search(self) -> Iterator[list[int]]:
        """Yield each solution, once it has been checked."""
        if (values := self._hinted_solution()) is not None:
            self.ledger.record_solution(values, self.checker.objective, self.monitor.elapsed())
            self.ledger.complete = self.problem.objective is None
            if self.log is not None:
                self.log.note_hint(self.ledger.objective, self.monitor.elapsed())
            yield values
        if not self.ledger.is_over() and self._start():
            yield from self._make_runs()

    def result(self) -> Result:
        return self.ledger.result(self.strategy, self.monitor.elapsed(), self._policy_state())

    @abstractmethod
    def _set_up(self, blueprint: Blueprint) -> None:
        """Prepare the runs. Raise Inconsistent if that shows that there is no solution."""

    @abstractmethod
    def _make_runs(self) -> Iterator[list[int]]:
        """Search until the ledger says that it is over, recording each run there, and yield each solution."""

    def _report_run(self, run: Run) -> None:
        if self.log is not None:
            self.log.note_run(run)
        if self.on_run is not None:
            self.on_run(run)

    def _policy_state(self) -> dict[str, Any] | None:
        return saved_state(self.player)

    def _hinted_solution(self) -> list[int] | None:
        """Return the hint if it is a solution, unless an enumeration would find it a second time."""
        hint, enumerating = self.options.hint, self.options.enumerating and self.problem.objective is None
        if not hint or len(hint) < len(self.problem.variables) or enumerating:
            return None
        values = [hint[x] for x in range(len(hint))]
        try:
            return None if self.checker.violation(values, self.monitor.for_check()) else values
        except Stopped:
            self.ledger.stopped = True
            return None

    def _start(self) -> bool:
        """Lower the problem and prepare the runs. Return whether there is anything to search."""
        try:
            self._set_up(self._lower())
        except Inconsistent:
            if self.ledger.values is not None:
                raise Refused from None
            self.ledger.complete = True
        except Stopped:
            self.ledger.stopped = True
        return not self.ledger.is_over()

    @property
    def _may_break_symmetry(self) -> bool:
        return not (self.options.enumerating or self.options.hint)

    def _lower(self) -> Blueprint:
        return blueprint_of(
            self.problem,
            self.monitor.poll,
            one_solution=self._may_break_symmetry,
            for_learning=any(engine.lowered_for_learning for engine in self.strategy.engines),
            rewriting=self.strategy.rewriting,
        )
