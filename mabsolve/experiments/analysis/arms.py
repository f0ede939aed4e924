"""What each bandit of a campaign did with its arms, by family of instances."""

import json
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from mabsolve.experiments.analysis.breakdown import family_of
from mabsolve.experiments.analysis.scored import ScoredJobs
from mabsolve.experiments.storage.records import JobRecord
from mabsolve.experiments.storage.store import Results
from mabsolve.model import InputError
from mabsolve.records.levels import Choice, Level, choices_at

ALL_FAMILIES = "(all)"


def arm_rows(scored: ScoredJobs, results: Results, level: Level) -> list[dict[str, Any]]:
    """A strategy that has one arm, or lacks the group that `level` names, has no rows."""
    played = defaultdict(list)
    for job in scored.jobs:
        if job._arms and job.strategy in scored.strategies:
            played[job.strategy].append(job)
    rows, refusals = [], []
    for strategy, jobs in played.items():
        try:
            choices = _choices(results, jobs, level)
        except ValueError as error:
            refusals.append(error)
            continue
        families = defaultdict(list)
        for job in jobs:
            families[family_of(job.instance)].append(job)
        for family, group in [(ALL_FAMILIES, jobs)] * (len(families) > 1) + sorted(families.items()):
            found = _rows(choices, group) if len(choices) > 1 else ()
            rows += [{"strategy": strategy, "family": family, **row} for row in found]
    if refusals and len(refusals) == len(played):
        raise refusals[0]
    return rows


def _choices(results: Results, jobs: Sequence[JobRecord], level: Level) -> list[Choice]:
    # A job of an earlier version has no outer rewards, and so the fewest sums. The shortest loads quickest.
    job = min(jobs, key=lambda job: ((job._arms or "").count(","), job.runs or 0))
    with suppress(InputError):  # The store may have moved since it was read. Numbers then have to do.
        if result := results.result(job):
            return choices_at(result.arms, result.arm_groups, level)
    return choices_at([f"arm {arm}" for arm in range(len(json.loads(job._arms or "")))], (), level)


def _rows(choices: Sequence[Choice], jobs: Sequence[JobRecord]) -> Iterator[dict[str, Any]]:
    totals = [
        [_totals(arms, choice) for choice in choices]
        for arms in (json.loads(job._arms or "") for job in jobs)
    ]
    pulls, work, earned = np.array(totals, float).transpose(2, 0, 1)
    busy = work[work.any(axis=1)]
    # Each job counts alike, or one that ran to the limit would drown all the others.
    shares = busy / busy.sum(axis=1, keepdims=True)
    for number, choice in enumerate(choices):
        times = int(pulls[:, number].sum())
        yield {
            "arm": choice.name,
            "pulls": times,
            "share_of_work": float(shares[:, number].mean()) if len(shares) else None,
            "mean_reward": float(earned[:, number].sum() / times) if times else None,
        }


def _totals(arms: list[list[float]], choice: Choice) -> list[float]:
    reward = 2 if isinstance(choice.node, int) else 3 + len(choice.within)
    return [sum(arms[arm][column] for arm in choice.arms) for column in (0, 1, reward)]
