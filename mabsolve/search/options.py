"""What a caller may ask of a solve, apart from its strategy and its callbacks."""

import math
from collections.abc import Sequence
from dataclasses import field, replace

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import LARGEST_CUTOFF, require_integer, require_number, whole_work
from mabsolve.model import Problem
from mabsolve.records.result import Run


@immutable
class Options:
    """Plain data, which can be pickled. `mabsolve.solve` documents most of it."""

    time_limit: float | None = None
    conflict_limit: int | None = None
    seed: int = 0
    gap: float = 0.0
    hint: dict[int, int] = field(default_factory=dict)
    """The values to try first, by variable number."""
    enumerating: bool = False
    work_limit: float | None = None

    def __post_init__(self) -> None:
        if self.time_limit is not None and self.time_limit != math.inf:
            require_number("time_limit", self.time_limit)
        if self.conflict_limit is not None:
            require_integer("conflict_limit", self.conflict_limit, 0)
        if self.work_limit is not None:
            object.__setattr__(self, "work_limit", whole_work("work_limit", self.work_limit))
        require_integer("seed", self.seed, -(2**64), 2**64)
        object.__setattr__(self, "seed", int(self.seed))
        require_number("gap", self.gap)

    @property
    def most_conflicts(self) -> int:
        return LARGEST_CUTOFF if self.conflict_limit is None else self.conflict_limit

    @property
    def most_work(self) -> int:
        return LARGEST_CUTOFF if self.work_limit is None else int(self.work_limit)

    def less(self, runs: Sequence[Run], seconds: float = 0.0) -> "Options":
        """Return the options with what these runs and seconds have left of the limits."""
        conflicts, work = sum(run.conflicts for run in runs), sum(run.work for run in runs)
        return replace(
            self,
            time_limit=self.time_limit and max(self.time_limit - seconds, 0),
            conflict_limit=self.conflict_limit and max(self.conflict_limit - conflicts, 0),
            work_limit=self.work_limit and max(self.work_limit - work, 0),
        )


def require_problem(problem: Problem) -> None:
    if not isinstance(problem, Problem):
        raise TypeError(f"problem must be a Problem, as mabsolve.read() returns, not {problem!r}")


def require_callbacks(**callbacks: object) -> None:
    for name, callback in callbacks.items():
        if callback is not None and not callable(callback):
            raise TypeError(f"{name} must be a function, not {callback!r}")
