"""A solver that is asked again and again, under different assumptions."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import cache, partial
from time import monotonic
from typing import Any

from mabsolve.bandit import resolve
from mabsolve.diagnosis.asking import Asker
from mabsolve.diagnosis.assumptions import Assumed, Core
from mabsolve.diagnosis.groups import Group
from mabsolve.model import Problem
from mabsolve.model.sameness import hash_as_written, written_alike
from mabsolve.records.result import Result, Run, Solution
from mabsolve.search.log import writer
from mabsolve.search.options import Options, require_callbacks, require_problem
from mabsolve.search.parallel import require_workers
from mabsolve.search.starting import options_for


class Questions:
    """An `IncrementalSolver` that works out a core only when it is asked for."""

    def __init__(
        self, problem: Problem, strategy: object, *, seed: int = 0, policy_state: object = None
    ) -> None:
        bandit = resolve(strategy)
        require_problem(problem)
        bandit = bandit if policy_state is None else replace(bandit, policy_state=policy_state)
        self.asker = Asker(problem.copy(), bandit, Options(seed=seed).seed)
        self.groups: dict[int, list[Group]] = {}
        """Those that need a selector, by the hash of their constraints."""

    def ask(
        self,
        assumptions: Iterable[object],
        *,
        workers: int = 1,
        on_solution: Callable[[Solution], object] | None = None,
        on_run: Callable[[Run], object] | None = None,
        stop: Callable[[], object] | None = None,
        verbose: bool = False,
        **given: Any,
    ) -> tuple[Result, Callable[[], Core] | None]:
        """Return the result and, if there is no solution, what finds its core before the next question."""
        started, asker = monotonic(), self.asker
        require_workers(workers)
        require_callbacks(on_solution=on_solution, on_run=on_run, stop=stop)
        options = options_for(asker.background, seed=asker.seed, **given)
        assumed = Assumed(asker.background, assumptions)
        assumed.groups = list(map(self._known, assumed.groups))
        common = {"stop": stop, "on_run": on_run, "started": started}
        answer = asker.ask(assumed.groups, options, workers, on_solution, writer(verbose), **common)
        left = options.less(answer.result.runs, monotonic() - started)
        return answer.result, None if answer.core is None else cache(
            partial(assumed.core, asker, answer, left, stop)
        )

    def _known(self, group: Group) -> Group:
        """Return the group that was written alike before, if any, since that has a selector."""
        if not group.others:
            return group
        alike = self.groups.setdefault(hash_as_written(group.constraints), [])
        for earlier in alike:
            if written_alike(earlier.constraints, group.constraints):
                return earlier
        alike.append(group)
        return group


class IncrementalSolver:
    """Solves one problem under different assumptions, keeping its network, clauses and policy state.

    An assumption that compares a variable with a constant costs nothing. Any other has the problem lowered
    again when it is first met, so give those together in the first solve.

    Args:
        problem: What to solve. Later changes to it are not seen.
        strategy: As for `solve`.
        seed: As for `solve`.
        policy_state: As for `solve`.
    """

    def __init__(
        self, problem: Problem, strategy: object = None, *, seed: int = 0, policy_state: object = None
    ) -> None:
        self._questions = Questions(problem, strategy, seed=seed, policy_state=policy_state)

    def solve(
        self,
        assumptions: Iterable[object] = (),
        *,
        time_limit: float | None = None,
        conflict_limit: int | None = None,
        work_limit: float | None = None,
        workers: int = 1,
        gap: float = 0.0,
        hint: object = None,
        on_solution: Callable[[Solution], object] | None = None,
        on_run: Callable[[Run], object] | None = None,
        stop: Callable[[], object] | None = None,
        verbose: bool = False,
    ) -> Result:
        """Solve with these `assumptions`. If they cannot all hold, `Result.core` names some of them.

        `time_limit`, `conflict_limit`, `work_limit`, `workers`, `gap`, `hint`, `on_solution`, `on_run`,
        `stop` and `verbose` are as for `mabsolve.solve`, and hold for this solve alone.
        """
        started = monotonic()
        result, find_core = self._questions.ask(
            assumptions,
            time_limit=time_limit,
            conflict_limit=conflict_limit,
            work_limit=work_limit,
            workers=workers,
            gap=gap,
            hint=hint,
            on_solution=on_solution,
            on_run=on_run,
            stop=stop,
            verbose=verbose,
        )
        return (
            result if find_core is None else replace(result, core=find_core(), seconds=monotonic() - started)
        )
