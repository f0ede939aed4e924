"""Why a problem has no solution."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from mabsolve.bandit import resolve
from mabsolve.diagnosis.shrinking import Shrinker
from mabsolve.model import Constraint, Problem
from mabsolve.model.summary import summary
from mabsolve.records.result import Status
from mabsolve.search.options import Options, require_callbacks, require_problem


class Culprit(NamedTuple):
    """One constraint of an `Explanation`."""

    position: int
    """Its index in `problem.constraints`."""
    place: str
    """Its name, its file and line, or its number."""
    constraint: Constraint


@dataclass(frozen=True, repr=False)
class Explanation:
    """What `explain` returns. It prints as a sentence, and a line for each constraint."""

    status: Status
    """UNSATISFIABLE; or, with no culprit, SATISFIABLE or UNKNOWN."""
    culprits: tuple[Culprit, ...]
    """Constraints that cannot all hold, given the domains."""
    minimal: bool
    """Whether the rest have a solution once any one is dropped. False if a limit came first."""

    def __repr__(self) -> str:
        if self.status != Status.UNSATISFIABLE:
            found = self.status == Status.SATISFIABLE
            return "The problem has a solution." if found else "Search ended before it could tell."
        if not self.culprits:
            return "The objective is undefined for all values."
        count = len(self.culprits)
        claim = "This constraint cannot hold" if count == 1 else f"These {count} constraints cannot all hold"
        doubt = "" if self.minimal else ". A limit was reached, so the set may not be minimal"
        lines = [f"  {culprit.place}: {summary(culprit.constraint)}" for culprit in self.culprits]
        return "\n".join([f"{claim}{doubt}:", *lines])


def explain(
    problem: Problem,
    strategy: object = None,
    *,
    time_limit: float | None = None,
    conflict_limit: int | None = None,
    work_limit: float | None = None,
    seed: int = 0,
    stop: Callable[[], object] | None = None,
) -> Explanation:
    """Return a minimal set of constraints that has no solution; at a limit, the smallest so far.

    Print the `Explanation` to see them. `strategy`, `time_limit`, `conflict_limit`, `work_limit`, `seed` and
    `stop` are as for `solve`, and the limits cover all the solves that it takes.
    """
    require_problem(problem)
    require_callbacks(stop=stop)
    background = problem.copy()
    background.constraints, background.lines, background.names = [], [], {}
    groups = [[constraint] for constraint in problem.constraints]
    options = Options(time_limit, conflict_limit, seed, work_limit=work_limit)
    shrinker = Shrinker(background, groups, resolve(strategy), options, stop)
    if (status := shrinker.refute()) != Status.UNSATISFIABLE:
        return Explanation(status, (), False)
    shrinker.shrink()
    culprits = [Culprit(index, problem.place(index), problem.constraints[index]) for index in shrinker.core]
    return Explanation(status, tuple(culprits), shrinker.is_minimal)
