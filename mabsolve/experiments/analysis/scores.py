"""What each strategy earns on each instance, as the mean over its seeds."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from mabsolve.experiments.analysis.contradictions import badness
from mabsolve.experiments.storage.records import JobRecord, Outcome
from mabsolve.search.result import Status

Floats = NDArray[np.float64]


class Scores(NamedTuple):
    """Each array has a row for each strategy, a last for the virtual best, and a column for each instance."""

    solved: Floats
    sat: Floats
    unsat: Floats
    optimum: Floats
    time: Floats
    """An unsolved job counts for the time limit."""
    par2: Floats
    """An unsolved job counts for twice the time limit."""
    cop_score: Floats
    solve_times: list[Floats]
    """For each row, the time of every solved job."""
    solve_weights: list[Floats]
    """What each of those jobs adds to the number solved: one over the seeds of its instance."""


def score(
    jobs: Iterable[JobRecord],
    strategies: Sequence[str],
    instances: Sequence[str],
    time_limit: float,
    credited: Callable[[JobRecord], bool],
) -> Scores:
    """Score the jobs on `instances`, each of which has a job of every strategy.

    Each seed is one contest among the strategies. One that has fewer seeds repeats its own in the others.
    """
    row_of = {name: row for row, name in enumerate(strategies)}
    column_of = {name: column for column, name in enumerate(instances)}
    cells = defaultdict(list)
    bounds = defaultdict(set)
    for job in sorted(jobs, key=lambda job: job.seed):
        if (column := column_of.get(job.instance)) is not None:
            cells[row_of[job.strategy], column].append(job)
            if job.objective is not None and credited(job):
                bounds[column].add(badness(job))
    # Ranks stand in for bounds, which may be tuples or too large for a float.
    ranks = {(c, bound): rank for c, found in bounds.items() for rank, bound in enumerate(sorted(found))}

    shape = len(strategies) + 1, len(instances), max(map(len, cells.values()), default=1)
    seconds, rank = np.full(shape, np.inf), np.full(shape, np.inf)
    proofs = {status: np.zeros(shape, bool) for status in Status}
    seeds = np.ones(shape[:2], int)
    for (row, column), cell in cells.items():
        seeds[row, column] = len(cell)
        for slot, job in enumerate(cell):
            if credited(job):
                contests = row, column, slice(slot, None, len(cell))
                if job.outcome is Outcome.SOLVED:
                    seconds[contests] = job.seconds
                    proofs[job.status][contests] = True
                if job.objective is not None:
                    rank[contests] = ranks[column, badness(job)]
    seconds[-1], rank[-1], seeds[-1] = seconds.min(axis=0), rank.min(axis=0), seeds.max(axis=0)
    for proof in proofs.values():
        proof[-1] = proof.any(axis=0)

    solved = np.isfinite(seconds)
    played = np.arange(shape[2]) < seeds[..., None]
    weights = played / seeds[..., None]

    def mean(values: NDArray[np.generic], played: NDArray[np.bool_] = played) -> Floats:
        return np.asarray(np.multiply(values, played).sum(axis=2) / played.sum(axis=-1))

    counted = solved & played
    return Scores(
        solved=mean(solved),
        sat=mean(proofs[Status.SATISFIABLE]),
        unsat=mean(proofs[Status.UNSATISFIABLE]),
        optimum=mean(proofs[Status.OPTIMUM]),
        time=mean(np.where(solved, seconds, time_limit)),
        par2=mean(np.where(solved, seconds, 2 * time_limit)),
        cop_score=mean(_competition_points(solved, rank), played[-1]),
        solve_times=[times[mask] for times, mask in zip(seconds, counted, strict=True)],
        solve_weights=[shares[mask] for shares, mask in zip(weights, counted, strict=True)],
    )


def _competition_points(solved: NDArray[np.bool_], rank: Floats) -> Floats:
    """The score of the 2022 XCSP3 competition, from Audemard, Lecoutre and Prud'homme (CP 2023, section 5).

    A proof of optimality or unsatisfiability earns 1. The best bound, unproved, earns 1, or 0.5 if another
    competitor proved it. All else earns 0.
    """
    has_best_bound = np.isfinite(rank) & (rank == rank[-1])
    return np.where(solved, 1.0, has_best_bound * np.where(solved[-1], 0.5, 1.0))
