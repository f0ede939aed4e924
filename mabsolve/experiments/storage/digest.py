"""What scores and reports read of a job's result. It is kept with the job, as a result can be megabytes."""

import json
import zlib
from itertools import accumulate
from typing import Any, NamedTuple

from mabsolve.experiments.storage.details import document_of
from mabsolve.experiments.storage.records import Answer, Goal, JobRecord, first_term


class Digest(NamedTuple):
    """The columns of these names. Times are on the job's clock, so they include reading."""

    nodes: int | None
    best_seconds: float | None
    improvements: str | None
    """JSON: [seconds, cost] for each better solution, with the first term of a lexicographic cost."""
    arms: str | None
    """JSON: [pulls, work, sum of rewards] for each arm, followed by the sums of its outer rewards."""
    work: int | None
    steps: str | None
    """JSON: [seconds, work, conflicts, cost, bound] after each run that moved the cost or the bound."""


def digest_of(job: Answer | JobRecord, details: bytes | None) -> Digest:
    try:
        return digest_of_document(job, document_of(details) if details else {})
    except (zlib.error, ValueError, LookupError, TypeError, AttributeError):
        # A result that cannot be read must not take its job, or the whole store, with it.
        return digest_of_document(job, {})


def digest_of_document(job: Answer | JobRecord, result: dict[str, Any]) -> Digest:
    runs, is_ours = result.get("runs", {}), bool(result.get("arms"))
    reading = max(0.0, job.seconds - result.get("seconds", job.seconds))
    better = _improvements(job, result, reading)
    return Digest(
        nodes=sum(runs.get("nodes", ())) if is_ours else None,
        best_seconds=better[-1][0] if better else job.seconds if job.checked is not None else None,
        improvements=_compact(better),
        arms=_compact(_arms(result, runs)),
        work=sum(runs.get("work", ())) if is_ours else None,
        steps=_compact(_steps(job, runs, reading)),
    )


def attach(job: JobRecord, digest: Digest) -> None:
    job.nodes, job.best_seconds, job._improvements, job._arms, job.work, job._steps = digest


def _arms(result: dict[str, Any], runs: dict[str, Any]) -> list[list[float]]:
    groups = result.get("arm_groups") or [()] * len(result.get("arms", ()))
    arms: list[list[float]] = [[0, 0, 0.0, *[0.0] * len(own)] for own in groups]
    played = runs.get("arm", ())
    cut_short = runs.get("cut_short") or [False] * len(played)
    for number, arm in enumerate(played):
        sums = arms[arm]
        sums[1] += runs["work"][number]
        if not cut_short[number]:
            sums[0] += 1
            sums[2] += runs["reward"][number]
            for depth in range(len(sums) - 3):
                sums[3 + depth] += runs["outer_rewards"][number][depth]
    return arms


def _steps(job: Answer | JobRecord, runs: dict[str, Any], reading: float) -> list[tuple[Any, ...]]:
    if job.goal in (None, Goal.SATISFY) or not runs:
        return []
    better = max if job.goal is Goal.MAXIMIZE else min
    bounds = runs.get("bound") or [None] * len(runs["work"])
    ends = runs["elapsed"], accumulate(runs["work"]), accumulate(runs["conflicts"]), runs["objective"], bounds
    steps: list[tuple[Any, ...]] = []
    best: int | None = None
    latest: tuple[int | None, int | None] = None, None
    for elapsed, work, conflicts, cost, bound in zip(*ends, strict=True):
        if cost is not None:  # A worker may be behind another.
            best = first_term(cost) if best is None else better(best, first_term(cost))
        if (best, bound) != latest:
            steps.append((round(reading + elapsed, 6), work, conflicts, best, bound))
            latest = best, bound
    return steps


def _improvements(job: Answer | JobRecord, result: dict[str, Any], reading: float) -> list[tuple[float, int]]:
    if job.objective is None:
        return []
    final, sign = first_term(job.objective), -1 if job.goal is Goal.MAXIMIZE else 1
    steps = [(round(reading + at, 6), first_term(cost)) for at, cost in result.get("improvements", ())]
    # Another solver may announce a cost and not live to print its solution, or print one unannounced.
    steps = [(at, cost) for at, cost in steps if sign * cost >= sign * final]
    return steps if steps and steps[-1][1] == final else [*steps, (job.seconds, final)]


def _compact(rows: list[Any]) -> str | None:
    return json.dumps(rows, separators=(",", ":")) if rows else None
