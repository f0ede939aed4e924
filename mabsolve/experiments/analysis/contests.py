"""What each strategy achieved in each contest: one instance with one seed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mabsolve.experiments.analysis.contradictions import badness
from mabsolve.experiments.analysis.integrals import (
    Steps,
    costs_and_bounds,
    primal_dual_integral,
    primal_integral,
)
from mabsolve.experiments.analysis.units import Unit
from mabsolve.experiments.storage.records import JobRecord, Outcome, first_term
from mabsolve.records.result import Status

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]


class Rules(NamedTuple):
    """What contests are judged by. The arrays have an entry for each instance."""

    unit: Unit
    horizons: Floats
    """The effort that an unsolved job is charged."""
    is_cop: Floats


class Contests(NamedTuple):
    """Arrays indexed by strategy, instance and seed. The last strategy is the virtual best of all."""

    played: Flags
    """False where a strategy with fewer seeds than another repeats its own."""
    effort: Floats
    """In the unit of the rules. Infinite unless solved."""
    rank: Floats
    """Of its cost among those found for the instance; infinite without one."""
    grade: Floats
    """0 if solved, else 1 + rank. Equal finite grades are the same result."""
    reached: Floats
    """The effort to that result: to the proof, or else to its best solution. The horizon without a result."""
    primal_integral: Floats
    primal_dual_integral: Floats
    nodes: Floats
    conflicts: Floats
    work: Floats
    """All three are NaN where the job did not count them."""
    sat: Flags
    unsat: Flags
    optimum: Flags

    def mean(self, values: NDArray[np.generic], *, of_all: bool = False) -> Floats:
        """Average over each strategy's seeds, or, for what depends on its rivals, over those `of_all`."""
        numbers = values.astype(float)
        counted = (self.played[-1] if of_all else self.played) & ~np.isnan(numbers)
        with np.errstate(invalid="ignore"):
            return np.asarray(np.where(counted, numbers, 0).sum(axis=-1) / counted.sum(axis=-1))

    def leaders(self, tolerance: float) -> Flags:
        """Who has the best result, at most `tolerance` after the first to reach it."""
        in_time = (self.reached - self.reached[-1]).round(9) <= tolerance
        return np.asarray(np.isfinite(self.grade) & (self.grade == self.grade[-1]) & in_time)


def hold_contests(
    jobs: Iterable[JobRecord],
    entrants: Sequence[Sequence[str]],
    instances: Sequence[str],
    rules: Rules,
    credited: Callable[[JobRecord], bool],
) -> Contests:
    """Each entrant is the best of the strategies that it lists, all of which have a job on each instance."""
    names = list(dict.fromkeys(name for members in entrants for name in members))
    alone = _of_strategies(jobs, names, instances, rules, credited)
    rows = [_best_of(alone, list(map(names.index, members))) for members in (*entrants, names)]
    return Contests._make(map(np.stack, zip(*rows, strict=True)))


def _best_of(contests: Contests, rows: list[int]) -> Contests:
    members = Contests._make(values[rows] for values in contests)
    best = Contests._make(
        values.any(axis=0) if values.dtype == bool else np.fmin.reduce(values) for values in members
    )
    # To be quick at a worse result counts for nothing.
    return best._replace(reached=np.where(members.grade == best.grade, members.reached, np.inf).min(axis=0))


def _of_strategies(
    jobs: Iterable[JobRecord],
    strategies: Sequence[str],
    instances: Sequence[str],
    rules: Rules,
    credited: Callable[[JobRecord], bool],
) -> Contests:
    row_of = {name: row for row, name in enumerate(strategies)}
    column_of = {name: column for column, name in enumerate(instances)}
    cells = defaultdict(list)
    costs: defaultdict[int, dict[tuple[int, ...], int]] = defaultdict(dict)
    for job in sorted(jobs, key=lambda job: job.seed):
        if (column := column_of.get(job.instance)) is not None:
            cells[row_of[job.strategy], column].append(job)
            if job.objective is not None and credited(job):
                costs[column][badness(job)] = first_term(job.objective)
    # Ranks stand in for costs, which may be tuples or too large for a float.
    ranks = {(c, cost): rank for c, found in costs.items() for rank, cost in enumerate(sorted(found))}
    best = {column: found[min(found)] for column, found in costs.items()}

    shape = len(strategies), len(instances), max(map(len, cells.values()), default=1)
    effort, rank, nodes, conflicts, work = (
        np.full(shape, blank, float) for blank in (np.inf, np.inf, np.nan, np.nan, np.nan)
    )
    reached = np.broadcast_to(rules.horizons[:, None], shape).copy()
    has_best = np.array([column in best for column in range(len(instances))], bool)
    primal, primal_dual = reached * has_best[:, None], reached * rules.is_cop[:, None]
    played, proofs = np.zeros(shape, bool), {status: np.zeros(shape, bool) for status in Status}
    for (row, column), cell in cells.items():
        played[row, column, : len(cell)] = True
        for slot, job in enumerate(cell):
            contests = row, column, slice(slot, None, len(cell))
            nodes[contests], conflicts[contests], work[contests] = job.nodes, job.conflicts, job.work
            if not credited(job):
                continue
            end, steps = (
                rules.horizons[column],
                costs_and_bounds(job, rules.unit) if rules.is_cop[column] else None,
            )
            if job.objective is not None:
                rank[contests] = ranks[column, badness(job)]
                reached[contests] = min(_effort_to_best(job, steps and steps[0], rules.unit), end)
            if job.outcome is Outcome.SOLVED:
                effort[contests] = reached[contests] = end = rules.unit.spent(job)
                proofs[job.status][contests] = True
            if column in best:
                primal[contests] = primal_integral(steps[0], best[column], end) if steps else np.nan
            if rules.is_cop[column]:
                primal_dual[contests] = primal_dual_integral(*steps, end) if steps else np.nan
    grade = np.where(np.isfinite(effort), 0.0, 1 + rank)
    answers = (proofs[status] for status in (Status.SATISFIABLE, Status.UNSATISFIABLE, Status.OPTIMUM))
    return Contests(
        played, effort, rank, grade, reached, primal, primal_dual, nodes, conflicts, work, *answers
    )


def _effort_to_best(job: JobRecord, costs: Steps | None, unit: Unit) -> float:
    if costs:
        return float(costs[-1][0])
    return job.best_seconds if unit.name == "seconds" and job.best_seconds is not None else unit.spent(job)
