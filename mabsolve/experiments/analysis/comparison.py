"""The results of a campaign under one set of limits."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property
from html import escape
from itertools import combinations
from typing import Any, Literal, get_args

import numpy as np

from mabsolve.experiments.analysis.breakdown import Grouping, family_of, score_rows
from mabsolve.experiments.analysis.contests import Contests, Floats, hold_contests
from mabsolve.experiments.analysis.contradictions import find_contradictions
from mabsolve.experiments.analysis.labels import label_jobs
from mabsolve.experiments.analysis.rows import FamilyStanding, PairedTest, Standing
from mabsolve.experiments.analysis.scores import AVERAGED, LESS_IS_BETTER, Scores, score
from mabsolve.experiments.analysis.standings import headline, notices_of, standings_table
from mabsolve.experiments.analysis.statistics import (
    holm,
    percentile_interval,
    resampled_means,
    signed_rank_p,
)
from mabsolve.experiments.analysis.tables import printable
from mabsolve.experiments.storage.records import FAILURES, Goal, JobRecord, Outcome
from mabsolve.experiments.storage.store import Store
from mabsolve.records.result import Result

VIRTUAL_BEST = "virtual best"

Measure = Literal["par2", "solved", "cop_score", "primal_integral"]


class Comparison:
    """Jobs and their scores. `compare` and `load_comparison` make one.

    Attributes:
        jobs: A record of each job.
        strategies: Their names.
        instances: Those that are scored: the instances on which every strategy has a job.
        contradictions: The wrong answers, found with the help of every job in the store.
        limits: The time and memory limits, which all the jobs share.
        conflict_limit: The one that they share, or None.
    """

    def __init__(
        self,
        jobs: Sequence[JobRecord],
        evidence: Sequence[JobRecord],
        store: Store,
        *,
        trust_unchecked: bool = False,
        _members: Mapping[str, tuple[str, ...]] | None = None,
    ) -> None:
        self.jobs = tuple(label_jobs(jobs))
        ((self.limits, self.conflict_limit),) = {(job.limits, job.conflict_limit) for job in jobs}
        self._runners = tuple(dict.fromkeys(job.strategy for job in self.jobs))
        """The strategies that have jobs. One that is only a member of a virtual best is not shown."""
        self._members = _members or {name: (name,) for name in self._runners}
        self.strategies = tuple(self._members)
        self._store, self._trust_unchecked = store, trust_unchecked

        ours, contents = {job.id for job in jobs}, {job.instance_hash for job in jobs}
        self._evidence = [job for job in evidence if job.instance_hash in contents]
        self.contradictions = tuple(
            found
            for found in find_contradictions(label_jobs(self._evidence))
            if any(job.id in ours for job in found.jobs)
        )
        self._discredited = {job.id for found in self.contradictions for job in found.discredited}

        # A job that failed while reading does not know its goal, but another job on that content may.
        optimising = {job.instance_hash for job in self._evidence if job.goal not in (None, Goal.SATISFY)}
        self._cops = {job.instance for job in self.jobs if job.instance_hash in optimising}
        self._ran = [job for job in self.jobs if job.outcome is not Outcome.LOST]
        entrants = Counter(instance for instance, _ in {(job.instance, job.strategy) for job in self._ran})
        self.instances = tuple(sorted(name for name, n in entrants.items() if n == len(self._runners)))

    def summary(self) -> list[Standing]:
        """Return the standing of each strategy, then of the virtual best, with 95% bootstrap intervals."""
        scores, size = self._scores, len(self.instances)
        if not size:
            return []
        totals, scored = self._totals, set(self.instances)
        jobs = [job for job in self.jobs if job.instance in scored]
        failed = Counter(job.strategy for job in jobs if job.outcome in FAILURES)
        wrong = Counter(job.strategy for job in jobs if job.id in self._discredited)
        unique = self.unique_solves()
        real = {row for row, name in enumerate(self.strategies) if name in self._runners}
        return [
            Standing(
                strategy=name,
                solved=float(totals["solved"][row]),
                solved_interval=percentile_interval(self._resampled["solved"][row]),
                sat=float(scores.sat[row].sum()),
                unsat=float(scores.unsat[row].sum()),
                optimum=float(scores.optimum[row].sum()),
                time=float(scores.time[row].sum()),
                par2=float(totals["par2"][row]),
                par2_interval=percentile_interval(self._resampled["par2"][row]),
                cop_score=float(totals["cop_score"][row]),
                unique=len(unique[name]) if row < len(unique) else None,
                failed=failed[name] if row in real else None,
                wrong=wrong[name] if row in real else None,
            )
            for row, name in enumerate(self._row_names)
        ]

    def families(self, family: Callable[[str], str] = family_of) -> list[FamilyStanding]:
        """Return the standings in each family: by default, an instance's name up to its first - or _."""
        rows = self.scores(by=family)
        return [FamilyStanding._make(row[name] for name in FamilyStanding._fields) for row in rows]

    def scores(self, *, by: Grouping = None, tolerance: float = 0.0) -> list[dict[str, Any]]:
        """Return every score of each strategy, then of the virtual best, as dicts for `pandas.DataFrame`.

        `by` splits them by "family", by "instance", or by a function from an instance's name to its family.
        A strategy counts as the fastest when it is within `tolerance` seconds of the best time.
        """
        return score_rows(self, by, tolerance)

    def unique_solves(self) -> dict[str, list[str]]:
        """Return, for each strategy, the instances that it solved with some seed and no other with any."""
        solved, members = self._scores.solved[:-1] > 0, list(map(set, self._members.values()))
        unique = {}
        for name, own, row in zip(self.strategies, members, solved, strict=True):
            # A virtual best is no rival of its own members.
            rivals = solved[[own.isdisjoint(other) for other in members]].any(axis=0)
            unique[name] = [self.instances[column] for column in np.flatnonzero(row & ~rivals)]
        return unique

    def paired_tests(self, measure: Measure = "par2", *, against: str | None = None) -> list[PairedTest]:
        """Test each pair of strategies, or one `against` each other, by Wilcoxon's signed-rank test."""
        if measure not in self._resampled:
            raise ValueError(f"measure must be one of {', '.join(self._resampled)}, not {measure!r}")
        rows = range(len(self.strategies))
        pairs = list(combinations(rows, 2))
        if against is not None:
            pairs = [(self._row(against), row) for row in rows if row != self._row(against)]
        if not pairs or not self.instances:
            return []
        values, totals = getattr(self._scores, measure), self._totals[measure]
        resampled, sign = self._resampled[measure], -1 if measure in LESS_IS_BETTER else 1
        gains = [sign * (values[first] - values[second]).round(9) for first, second in pairs]
        p_values = list(map(signed_rank_p, gains))
        return [
            PairedTest(
                first=self.strategies[first],
                second=self.strategies[second],
                wins=int((gain > 0).sum()),
                losses=int((gain < 0).sum()),
                difference=float(totals[first] - totals[second]),
                interval=percentile_interval(resampled[first] - resampled[second]),
                p_value=p_value,
                adjusted_p_value=adjusted,
            )
            for (first, second), gain, p_value, adjusted in zip(
                pairs, gains, p_values, holm(p_values), strict=True
            )
        ]

    def select(
        self,
        *,
        kind: Literal["csp", "cop"] | None = None,
        strategies: Iterable[str] | None = None,
        instances: Iterable[str] | None = None,
    ) -> "Comparison":
        """Return the comparison of some strategies on some instances."""
        if kind not in (None, "csp", "cop"):
            raise ValueError(f"kind must be 'csp' or 'cop', not {kind!r}")
        names = _among("strategy", strategies, self.strategies)
        places = _among("instance", instances, [job.instance for job in self.jobs])
        if kind is not None:
            places = places & self._cops if kind == "cop" else places - self._cops
        runners = {member for name in names for member in self._members[name]}
        jobs = [job for job in self.jobs if job.strategy in runners and job.instance in places]
        if not jobs:
            raise ValueError("select: no job is left")
        left = {job.strategy for job in jobs}
        members = {name: tuple(filter(left.__contains__, own)) for name, own in self._members.items()}
        return self._derived(jobs, {name: own for name, own in members.items() if name in names and own})

    def with_virtual_best(self, name: str, strategies: Iterable[str]) -> "Comparison":
        """Return the comparison with one more strategy: the best of these, for each instance and seed."""
        if not isinstance(name, str):
            raise TypeError(f"with_virtual_best: the name must be a string, not {name!r}")
        if name in (*self._row_names, *self._runners):
            raise ValueError(f"with_virtual_best: the name {name!r} is taken")
        if not (chosen := _among("strategy", strategies, self.strategies)):
            raise ValueError("with_virtual_best: there are no strategies")
        members = tuple(sorted({member for each in chosen for member in self._members[each]}))
        return self._derived(self.jobs, {**self._members, name: members})

    def result(self, job: JobRecord) -> Result | None:
        """Load a job's solution and runs from the store. None if the job left neither."""
        return self._store.result(job)

    def __repr__(self) -> str:
        notices = map(printable, [*(f"WRONG: {found}" for found in self.contradictions), *notices_of(self)])
        return "\n".join([headline(self), standings_table(self).text(), *notices])

    def _repr_html_(self) -> str:
        wrong = (f"<p><b>WRONG: {escape(str(found))}</b></p>" for found in self.contradictions)
        notices = (f"<p>{escape(notice)}</p>" for notice in notices_of(self))
        return "".join([f"<p>{escape(headline(self))}</p>", *wrong, standings_table(self).html(), *notices])

    def _derived(self, jobs: Sequence[JobRecord], members: Mapping[str, tuple[str, ...]]) -> "Comparison":
        trust = self._trust_unchecked
        return Comparison(jobs, self._evidence, self._store, trust_unchecked=trust, _members=members)

    # The rest also serves the plots and the report beside this file.

    @property
    def _row_names(self) -> tuple[str, ...]:
        return (*self.strategies, VIRTUAL_BEST)

    def _row(self, strategy: str) -> int:
        _among("strategy", [strategy], self.strategies)
        return self.strategies.index(strategy)

    def _credited(self, job: JobRecord) -> bool:
        return job.id not in self._discredited and (job.checked is not False or self._trust_unchecked)

    @cached_property
    def _is_cop(self) -> Floats:
        return np.array([instance in self._cops for instance in self.instances], float)

    @cached_property
    def _contests(self) -> Contests:
        entrants = list(self._members.values())
        return hold_contests(self._ran, entrants, self.instances, self.limits.seconds, self._credited)

    @cached_property
    def _scores(self) -> Scores:
        return score(self._contests, self.limits.seconds, self._is_cop)

    @cached_property
    def _totals(self) -> dict[str, Floats]:
        return self._scores.totals()

    @cached_property
    def _resampled(self) -> dict[str, Floats]:
        """`_totals` in each bootstrap sample of the instances."""
        names, size = get_args(Measure), len(self.instances)
        values = [getattr(self._scores, name) * (1 if name in AVERAGED else size) for name in names]
        return dict(zip(names, np.split(resampled_means(np.vstack(values)), len(names)), strict=True))


def _among(noun: str, wanted: Iterable[str] | None, known: Sequence[str]) -> set[str]:
    names = set(known if wanted is None else [wanted] if isinstance(wanted, str) else wanted)
    if unknown := sorted(names.difference(known)):
        raise ValueError(f"no {noun} is named {unknown[0]!r} in this comparison")
    return names
