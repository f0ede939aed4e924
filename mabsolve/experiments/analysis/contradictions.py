"""Answers that cannot all be right."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from mabsolve.experiments.storage.records import Goal, JobRecord, Outcome
from mabsolve.records.result import Status

_JOBS_NAMED = 3


class Contradiction(NamedTuple):
    instance: str
    description: str
    jobs: tuple[JobRecord, ...]
    """Every job involved."""
    discredited: tuple[JobRecord, ...]
    """Those that get no credit: the refuted ones, or else those whose claim could not be checked."""

    def __str__(self) -> str:
        return f"{self.instance}: {self.description}"


def badness(job: JobRecord) -> tuple[int, ...]:
    """Return the job's objective value in a form where less is better."""
    assert job.objective is not None
    values = job.objective if isinstance(job.objective, tuple) else (job.objective,)
    return tuple(-value for value in values) if job.goal is Goal.MAXIMIZE else values


def find_contradictions(jobs: Sequence[JobRecord]) -> list[Contradiction]:
    """Compare all claims about one content, whatever the name, strategy, seed and limits."""
    by_content = defaultdict(list)
    for job in jobs:
        by_content[job.instance_hash].append(job)
    return [found for group in by_content.values() for found in _among(group)]


def _among(jobs: list[JobRecord]) -> Iterator[Contradiction]:
    refused = defaultdict(list)
    for job in jobs:
        if job.outcome is Outcome.WRONG:
            refused[job.strategy].append(job)
    for group in refused.values():
        description = f"wrong solution from {_named(group)}: {group[0].message}"
        yield Contradiction(group[0].instance, description, tuple(group), tuple(group))
    standing = [job for job in jobs if job.outcome is not Outcome.WRONG]
    # Checked solutions go first, so that a claim they refute is not then held against an unchecked one.
    for checked in (True, False):
        witnesses = [job for job in standing if job.checked is checked]
        for claim, claimants, finding, opponents in _conflicts(standing, witnesses):
            kind = "a checked" if checked else "an unchecked"
            description = f"{claim} according to {_named(claimants)}, but {kind} {finding} "
            description += f"came from {_named(opponents)}"
            discredited = tuple(claimants if checked else opponents)
            yield Contradiction(jobs[0].instance, description, (*claimants, *opponents), discredited)
            refuted = {job.id for job in discredited}
            standing = [job for job in standing if job.id not in refuted]


def _conflicts(
    jobs: list[JobRecord], witnesses: list[JobRecord]
) -> Iterator[tuple[str, list[JobRecord], str, list[JobRecord]]]:
    if witnesses and (deniers := [job for job in jobs if job.status is Status.UNSATISFIABLE]):
        yield "unsatisfiable", deniers, "solution", witnesses
    provers = defaultdict(list)
    for job in jobs:
        if job.status is Status.OPTIMUM and job.objective is not None:
            provers[badness(job)].append(job)
    bounds = [(badness(job), job) for job in witnesses if job.objective is not None]
    for optimum, group in provers.items():
        better = [job for bound, job in bounds if len(bound) == len(optimum) and bound < optimum]
        if better:
            better.sort(key=badness)
            yield f"the optimum is {group[0].objective}", group, f"bound of {better[0].objective}", better


def _named(jobs: list[JobRecord]) -> str:
    names = ", ".join(f"{job.strategy} (seed {job.seed})" for job in jobs[:_JOBS_NAMED])
    return names + (f" and {len(jobs) - _JOBS_NAMED} more" if len(jobs) > _JOBS_NAMED else "")
