"""The jobs of a comparison with all that is worked out from them. Tables, plots and the report read this."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from mabsolve.experiments.analysis.contests import Contests, Floats, Rules, hold_contests
from mabsolve.experiments.analysis.contradictions import find_contradictions
from mabsolve.experiments.analysis.labels import label_jobs
from mabsolve.experiments.analysis.scores import PICKS, Scores, addends, score, total_of
from mabsolve.experiments.analysis.statistics import resampled_means
from mabsolve.experiments.analysis.units import Unit, governing_unit, horizons
from mabsolve.experiments.storage.records import Goal, JobRecord, Outcome
from mabsolve.records.tables import Ranking

VIRTUAL_BEST = "virtual best"
BEST_ARM = "best arm"
"""Regret is against the strategy of this name, and without one against the virtual best."""

Measure = Literal[
    "par2", "solved", "cop_score", "primal_integral", "primal_dual_integral", "geometric_mean", "time"
]


class ScoredJobs:
    """The internal side of a `Comparison`. Its arrays have a row for each of `row_names`."""

    def __init__(
        self,
        jobs: Sequence[JobRecord],
        evidence: Sequence[JobRecord],
        trust_unchecked: bool,
        members: Mapping[str, tuple[str, ...]] | None,
        unit: Unit | None,
    ) -> None:
        self.jobs = tuple(label_jobs(jobs))
        (limits,) = {(job.limits, job.conflict_limit, job.work_limit) for job in jobs}
        self.limits, self.conflict_limit, self.work_limit = limits
        self.unit = unit or governing_unit(self.jobs)
        self.runners = tuple(dict.fromkeys(job.strategy for job in self.jobs))
        """The strategies that have jobs. One that is only a member of a virtual best is not shown."""
        self.members = members or {name: (name,) for name in self.runners}
        """For each strategy that is shown, the runners of which it is the best: usually itself alone."""
        self.strategies = tuple(self.members)
        self.row_names = (*self.strategies, VIRTUAL_BEST)
        self.trust_unchecked = trust_unchecked

        ours, contents = {job.id for job in jobs}, {job.instance_hash for job in jobs}
        self.evidence = [job for job in evidence if job.instance_hash in contents]
        """All the stored jobs on these instances, whose answers may refute those of `jobs`."""
        self.contradictions = tuple(
            found
            for found in find_contradictions(label_jobs(self.evidence))
            if any(job.id in ours for job in found.jobs)
        )
        self.discredited = {job.id for found in self.contradictions for job in found.discredited}

        # A job that failed while reading does not know its goal, but another job on that content may.
        optimising = {job.instance_hash for job in self.evidence if job.goal not in (None, Goal.SATISFY)}
        self.cops = {job.instance for job in self.jobs if job.instance_hash in optimising}
        """The instances that have an objective."""
        self.ran = [job for job in self.jobs if job.outcome is not Outcome.LOST]
        entrants = Counter(instance for instance, _ in {(job.instance, job.strategy) for job in self.ran})
        self.instances = tuple(sorted(name for name, n in entrants.items() if n == len(self.runners)))

    def row(self, strategy: str) -> int:
        known_names("strategy", [strategy], self.strategies)
        return self.strategies.index(strategy)

    def credited(self, job: JobRecord) -> bool:
        """Whether the job's answer counts: nothing refutes it, and it was checked or is taken on trust."""
        return job.id not in self.discredited and (job.checked is not False or self.trust_unchecked)

    def unique_solves(self) -> dict[str, list[str]]:
        solved, members = self.scores.solved[:-1] > 0, list(map(set, self.members.values()))
        unique = {}
        for name, own, row in zip(self.strategies, members, solved, strict=True):
            # A virtual best is no rival of its own members.
            rivals = solved[[own.isdisjoint(other) for other in members]].any(axis=0)
            unique[name] = [self.instances[column] for column in np.flatnonzero(row & ~rivals)]
        return unique

    @cached_property
    def is_cop(self) -> Floats:
        return np.array([instance in self.cops for instance in self.instances], float)

    @cached_property
    def rules(self) -> Rules:
        return Rules(self.unit, horizons(self.jobs, self.instances, self.unit), self.is_cop)

    @property
    def limit(self) -> float:
        """The greatest horizon, at which plots end."""
        return float(max(self.rules.horizons, default=self.unit.limit(self.jobs[0]) or self.unit.least))

    @property
    def reference(self) -> int:
        return self.strategies.index(BEST_ARM) if BEST_ARM in self.strategies else -1

    @cached_property
    def contests(self) -> Contests:
        entrants = list(self.members.values())
        return hold_contests(self.ran, entrants, self.instances, self.rules, self.credited)

    @cached_property
    def scores(self) -> Scores:
        return score(self.contests, self.rules, self.reference)

    @cached_property
    def totals(self) -> dict[str, Floats]:
        return self.scores.totals()

    @cached_property
    def resampled(self) -> dict[str, Floats]:
        """`totals` in each bootstrap sample of the instances."""
        names, size = get_args(Measure), len(self.instances)
        means = resampled_means(np.vstack([addends(name, getattr(self.scores, name)) for name in names]))
        parts = zip(names, np.split(means, len(names)), strict=True)
        return {name: total_of(name, size * part, size) for name, part in parts}

    def ranking(self, strategies: Iterable[str], within: str | None = None) -> Ranking:
        """For a table whose rows are of these strategies. A virtual best does not compete."""
        return Ranking(
            PICKS, within, [row for row, name in enumerate(strategies) if name not in self.runners]
        )


def known_names(noun: str, wanted: Iterable[str] | None, known: Sequence[str]) -> set[str]:
    """Return the wanted names, or all for None. Raise ValueError if one is unknown."""
    names = set(known if wanted is None else [wanted] if isinstance(wanted, str) else wanted)
    if unknown := sorted(names.difference(known)):
        raise ValueError(f"no {noun} is named {unknown[0]!r} in this comparison")
    return names
