"""From a caller's arguments to a solve."""

from collections.abc import Callable
from time import monotonic
from typing import Any

from mabsolve._support.validation import warn_caller
from mabsolve.bandit import Bandit
from mabsolve.model import Problem
from mabsolve.records.result import Run
from mabsolve.search.base import Solve
from mabsolve.search.hints import hinted_values
from mabsolve.search.log import Write
from mabsolve.search.options import Options, require_callbacks, require_problem
from mabsolve.search.parallel import require_workers
from mabsolve.search.solver import Solver


def solver_for(
    problem: Problem,
    strategy: Bandit,
    workers: int = 1,
    *,
    stop: Callable[[], object] | None = None,
    on_run: Callable[[Run], object] | None = None,
    write: Write | None = None,
    **given: Any,
) -> Solve:
    """Check the arguments, the rest of which are `Options`."""
    started = monotonic()
    require_problem(problem)
    require_workers(workers)
    require_callbacks(on_run=on_run, stop=stop)
    options = options_for(problem, **given)
    return start(problem, strategy, options, workers, stop=stop, on_run=on_run, write=write, started=started)


def options_for(problem: Problem, *, hint: object = None, **given: Any) -> Options:
    options = Options(hint={} if hint is None else hinted_values(problem, hint), **given)
    if options.gap and problem.objective is not None:
        if problem.objective.kind == "lex":
            warn_caller("gap has no effect: a lexicographic objective has no proven bound")
        elif problem.has_invented_bounds:
            warn_caller("gap has no effect: no bound is proven while a variable has no bounds")
    return options


def start(problem: Problem, strategy: Bandit, options: Options, workers: int = 1, **common: Any) -> Solve:
    """An enumeration without an objective has one worker, since several would repeat each other."""
    if workers == 1 or (options.enumerating and problem.objective is None):
        return Solver(problem, strategy, options, **common)
    from mabsolve.search.parallel.team import Team

    return Team(problem, strategy, options, int(workers), **common)
