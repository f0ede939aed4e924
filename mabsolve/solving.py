"""The two ways to solve a problem from Python."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any

from mabsolve.bandit import resolve
from mabsolve.model import Problem
from mabsolve.records.result import Result, Run, Solution, Status
from mabsolve.search.base import Solve
from mabsolve.search.log import writer
from mabsolve.search.options import require_callbacks, require_problem
from mabsolve.search.starting import solver_for


def solve(
    problem: Problem,
    strategy: object = None,
    *,
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    workers: int = 1,
    gap: float = 0.0,
    hint: object = None,
    assumptions: Iterable[object] | None = None,
    policy_state: object = None,
    on_solution: Callable[[Solution], object] | None = None,
    on_run: Callable[[Run], object] | None = None,
    stop: Callable[[], object] | None = None,
    verbose: bool = False,
) -> Result:
    """Find a solution, or the best one if the problem has an objective.

    With one worker, the same problem, strategy, seed and conflict or work limit give the same runs. Reaching
    a limit is no error: the result holds the best that was found.

    Args:
        problem: What to solve. It is not changed.
        strategy: A name such as "mab-chs", a heuristic, an `Arm` or a `Bandit`. The default is "auto".
        time_limit: Wall-clock seconds.
        conflict_limit: Conflicts, over all runs and workers.
        work_limit: Work, over all runs and workers: about 1e9 for a second, and the same on any machine.
        seed: The seed of every random choice. Any but 0 also shuffles the order that breaks ties.
        workers: How many processes search.
        gap: Stop after the run at which |objective − proven bound| / max(|objective|, 1) is at most this.
        hint: Values for some variables, or their names: a solution to start from, or values to try first.
        assumptions: Conditions for this solve alone. If they cannot all hold, `Result.core` names some.
        policy_state: From an earlier `Result` of the strategy. The policy goes on from what it learnt there.
        on_solution: Called with a `Solution` for each better solution.
        on_run: Called with each `Run` when it ends.
        stop: Called every few milliseconds. When it returns true, the solve ends as at a limit.
        verbose: Print a line for each better cost or bound. The logger "mabsolve" gets them in any case.
    """
    bandit = resolve(strategy)
    require_problem(problem)
    require_callbacks(on_solution=on_solution)
    assumed = None
    if assumptions is not None:
        from mabsolve.diagnosis.assumptions import Assumed  # Kept out of every other solve's start-up.

        assumed = Assumed(problem, assumptions)
    solver = solver_for(
        problem if assumed is None else assumed.problem,
        bandit if policy_state is None else replace(bandit, policy_state=policy_state),
        workers,
        time_limit=time_limit,
        conflict_limit=conflict_limit,
        work_limit=work_limit,
        seed=seed,
        gap=gap,
        hint=hint,
        on_run=on_run,
        stop=stop,
        write=writer(verbose),
    )
    result = solver.solve(on_solution)
    if assumed is None or result.status != Status.UNSATISFIABLE:
        return result
    left = solver.options.less(result.runs, solver.monitor.elapsed())
    core = assumed.core_after(result, solver.strategy, left, stop)
    return replace(result, core=core, seconds=solver.monitor.elapsed())


class Solutions(Iterator[dict[Any, int | str]]):
    """What `solutions` returns: an iterator of dicts by variable name, each found when it is asked for."""

    def __init__(self, solver: Solve) -> None:
        self._solver = solver
        self._found = solver.search()

    def __next__(self) -> dict[Any, int | str]:
        return self._solver.problem.named(next(self._found))

    @property
    def result(self) -> Result:
        """The solve so far. Its `complete` tells a full enumeration from one that a limit ended."""
        return self._solver.result()


def solutions(
    problem: Problem,
    strategy: object = None,
    *,
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    verbose: bool = False,
) -> Solutions:
    """Iterate over all solutions, each once; or, with an objective, over better and better ones.

    `strategy`, `time_limit`, `conflict_limit`, `work_limit`, `seed` and `verbose` are as for `solve`.
    Afterwards, the iterator's `result.complete` is false if a limit ended the enumeration.
    """
    limits: dict[str, Any] = {
        "time_limit": time_limit,
        "conflict_limit": conflict_limit,
        "work_limit": work_limit,
    }
    bandit, write = resolve(strategy), writer(verbose)
    return Solutions(solver_for(problem, bandit, seed=seed, enumerating=True, write=write, **limits))
