"""One solve in several processes."""

import os
from typing import Any

from mabsolve.model import InputError, Problem
from mabsolve.search.solver import Solver
from mabsolve.search.strategy import Strategy
from mabsolve.validation import require_integer

MOST_WORKERS = 256


def require_workers(workers: int) -> None:
    require_integer("workers", workers, 1, MOST_WORKERS)
    if workers > 1 and not hasattr(os, "fork"):
        raise InputError("workers: more than one needs Linux or macOS; on Windows, use WSL")


def solver_for(problem: Problem, strategy: Strategy, workers: int, **options: Any) -> Solver:
    """An enumeration without an objective has one worker, since several would repeat each other."""
    require_workers(workers)
    if workers == 1 or (options.get("enumerating") and problem.objective is None):
        return Solver(problem, strategy, **options)
    from mabsolve.search.parallel.team import Team

    return Team(problem, strategy, int(workers), **options)
