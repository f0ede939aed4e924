"""The results of a campaign under one set of limits."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from html import escape
from itertools import combinations
from math import isnan
from typing import Literal, NamedTuple

import numpy as np

from mabsolve.experiments.analysis.contradictions import find_contradictions
from mabsolve.experiments.analysis.labels import label_jobs
from mabsolve.experiments.analysis.scores import Floats, Scores, score
from mabsolve.experiments.analysis.statistics import (
    Interval,
    holm,
    percentile_interval,
    resampled_means,
    signed_rank_p,
)
from mabsolve.experiments.analysis.tables import Table, count, plural, printable, seconds
from mabsolve.experiments.storage.records import FAILURES, Goal, JobRecord, Outcome
from mabsolve.experiments.storage.store import Store
from mabsolve.search.result import Result

VIRTUAL_BEST = "virtual best"

Measure = Literal["par2", "solved", "cop_score"]


class Standing(NamedTuple):
    """A strategy's totals over the instances. Each instance counts for the mean of its seeds."""

    strategy: str
    solved: float
    solved_interval: Interval
    sat: float
    unsat: float
    optimum: float
    time: float
    """Cumulative seconds, an unsolved instance counting for the limit."""
    par2: float
    """Mean seconds, an unsolved instance counting for twice the limit."""
    par2_interval: Interval
    cop_score: float
    unique: int | None
    """Instances that it solved with some seed, and no other strategy with any."""
    failed: int | None
    """Jobs that crashed, ran out of memory or could not read their instance."""
    wrong: int | None
    """Jobs whose answer is refuted."""


class FamilyStanding(NamedTuple):
    family: str
    strategy: str
    instances: int
    solved: float
    time: float
    par2: float
    cop_score: float


class PairedTest(NamedTuple):
    first: str
    second: str
    wins: int
    """Instances on which the first did better."""
    losses: int
    difference: float
    """First minus second."""
    interval: Interval
    p_value: float
    adjusted_p_value: float
    """By Holm's method, over the pairs tested together."""


def family_of(instance: str) -> str:
    return re.split(r"[-_ ]", instance, maxsplit=1)[0] or instance


class Comparison:
    """Jobs and their scores. `compare` and `load_comparison` make one.

    Attributes:
        jobs: A record of each job.
        strategies: Their names.
        instances: Those that are scored: the instances on which every strategy has a job.
        contradictions: The wrong answers, found with the help of every job in the store.
        limits: The time and memory limits, which all the jobs share.
    """

    def __init__(
        self,
        jobs: Sequence[JobRecord],
        evidence: Sequence[JobRecord],
        store: Store,
        *,
        trust_unchecked: bool = False,
    ) -> None:
        self.jobs = tuple(label_jobs(jobs))
        (self.limits,) = {job.limits for job in jobs}
        self.strategies = tuple(dict.fromkeys(job.strategy for job in self.jobs))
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
        self.instances = tuple(sorted(name for name, n in entrants.items() if n == len(self.strategies)))

    def summary(self) -> list[Standing]:
        """Return the standing of each strategy, then of the virtual best, with 95% bootstrap intervals."""
        scores, size = self._scores, len(self.instances)
        if not size:
            return []
        totals, scored = self._totals, set(self.instances)
        jobs = [job for job in self.jobs if job.instance in scored]
        failed = Counter(job.strategy for job in jobs if job.outcome in FAILURES)
        wrong = Counter(job.strategy for job in jobs if job.id in self._discredited)
        unique, last = self.unique_solves(), len(self.strategies)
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
                unique=len(unique[name]) if row < last else None,
                failed=failed[name] if row < last else None,
                wrong=wrong[name] if row < last else None,
            )
            for row, name in enumerate((*self.strategies, VIRTUAL_BEST))
        ]

    def families(self, family: Callable[[str], str] = family_of) -> list[FamilyStanding]:
        """Return the standings in each family: by default, an instance's name up to its first - or _."""
        members = defaultdict(list)
        for column, instance in enumerate(self.instances):
            members[family(instance)].append(column)
        scores = self._scores
        return [
            FamilyStanding(
                family=name,
                strategy=strategy,
                instances=len(columns),
                solved=float(scores.solved[row, columns].sum()),
                time=float(scores.time[row, columns].sum()),
                par2=float(scores.par2[row, columns].mean()),
                cop_score=float(scores.cop_score[row, columns].sum()),
            )
            for name, columns in members.items()
            for row, strategy in enumerate((*self.strategies, VIRTUAL_BEST))
        ]

    def unique_solves(self) -> dict[str, list[str]]:
        """Return, for each strategy, the instances that it solved with some seed and no other with any."""
        solved = self._scores.solved[:-1] > 0
        alone = solved & (solved.sum(axis=0) == 1)
        return {
            name: [self.instances[column] for column in np.flatnonzero(row)]
            for name, row in zip(self.strategies, alone, strict=True)
        }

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
        resampled, sign = self._resampled[measure], -1 if measure == "par2" else 1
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
        jobs = [job for job in self.jobs if job.strategy in names and job.instance in places]
        if not jobs:
            raise ValueError("select: no job is left")
        return Comparison(jobs, self._evidence, self._store, trust_unchecked=self._trust_unchecked)

    def result(self, job: JobRecord) -> Result | None:
        """Load a job's solution and runs from the store. None if the job left neither."""
        return self._store.result(job)

    def __repr__(self) -> str:
        notices = map(printable, [*(f"WRONG: {found}" for found in self.contradictions), *self._notices()])
        return "\n".join([self._headline(), self._table().text(), *notices])

    def _repr_html_(self) -> str:
        wrong = (f"<p><b>WRONG: {escape(str(found))}</b></p>" for found in self.contradictions)
        notices = (f"<p>{escape(notice)}</p>" for notice in self._notices())
        return "".join([f"<p>{escape(self._headline())}</p>", *wrong, self._table().html(), *notices])

    # The rest also serves the plots and the report beside this file.

    def _row(self, strategy: str) -> int:
        _among("strategy", [strategy], self.strategies)
        return self.strategies.index(strategy)

    def _credited(self, job: JobRecord) -> bool:
        return job.id not in self._discredited and (job.checked is not False or self._trust_unchecked)

    @cached_property
    def _is_cop(self) -> Floats:
        return np.array([instance in self._cops for instance in self.instances], float)

    @cached_property
    def _scores(self) -> Scores:
        scores = score(self._ran, self.strategies, self.instances, self.limits.seconds, self._credited)
        return scores._replace(cop_score=scores.cop_score * self._is_cop)

    @cached_property
    def _totals(self) -> dict[str, Floats]:
        scores = self._scores
        # Rounded, so that three thirds make one and equal totals tie.
        return {
            "par2": scores.par2.mean(axis=1).round(9),
            "solved": scores.solved.sum(axis=1).round(9),
            "cop_score": scores.cop_score.sum(axis=1).round(9),
        }

    @cached_property
    def _resampled(self) -> dict[str, Floats]:
        """`_totals` in each bootstrap sample of the instances."""
        scores, size = self._scores, len(self.instances)
        means = resampled_means(np.vstack([scores.par2, scores.solved * size, scores.cop_score * size]))
        return dict(zip(("par2", "solved", "cop_score"), np.split(means, 3), strict=True))

    def _headline(self) -> str:
        seeds = len({job.seed for job in self.jobs})
        sizes = (len(self.instances), "instance"), (len(self.strategies), "strategy"), (seeds, "seed")
        return f"{' × '.join(plural(*size) for size in sizes)}, at most {self.limits} each"

    def _table(self) -> Table:
        def tally(value: int | None) -> str:
            return "" if value is None else str(value)

        columns: dict[str, Callable[[Standing], str]] = {
            "strategy": lambda row: row.strategy,
            "solved": lambda row: count(row.solved),
            "95% interval": lambda row: span(row.solved_interval, count),
            "SAT": lambda row: count(row.sat),
            "UNSAT": lambda row: count(row.unsat),
            "optimum": lambda row: count(row.optimum),
            "COP score": lambda row: count(row.cop_score),
            "time s": lambda row: seconds(row.time),
            "PAR2 s": lambda row: seconds(row.par2),
            "95% interval s": lambda row: span(row.par2_interval, seconds),
            "unique": lambda row: tally(row.unique),
            "failed": lambda row: tally(row.failed),
            "wrong": lambda row: tally(row.wrong),
        }
        if not self._is_cop.any():
            del columns["optimum"], columns["COP score"]
        elif self._is_cop.all():
            del columns["SAT"]
        return Table(list(columns), [[cell(row) for cell in columns.values()] for row in self.summary()])

    def _notices(self) -> list[str]:
        notices = []
        if lost := [job for job in self.jobs if job.outcome is Outcome.LOST]:
            cause = lost[0].message.strip().rpartition("\n")[2]
            notices.append(f"{plural(len(lost), 'job')} lost ({cause}): run the campaign again.")
        for outcome in sorted(FAILURES):
            if failed := [job for job in self.jobs if job.outcome is outcome]:
                first, cause = failed[0], failed[0].message.partition("\n")[0]
                example = f"{first.strategy} on {first.instance}" + (f": {cause}" if cause else "")
                notices.append(f"{plural(len(failed), 'job')} ended as {outcome}, first {example}")
        if partial := len({job.instance for job in self.jobs}) - len(self.instances):
            notices.append(f"{plural(partial, 'instance')} left out, for lack of a job of every strategy.")
        if len(set(Counter((job.instance, job.strategy) for job in self._ran).values())) > 1:
            notices.append("The number of seeds varies: each instance counts for the mean of those it has.")
        claims = (job for job in self.jobs if job.checked is False and job.outcome is not Outcome.WRONG)
        if unchecked := Counter(job.strategy for job in claims):
            names = ", ".join(f"{name}: {plural(jobs, 'job')}" for name, jobs in unchecked.items())
            fate = "on trust" if self._trust_unchecked else "only with the option to trust unchecked claims"
            notices.append(f"Claims without a solution to check ({names}) are scored {fate}.")
        return notices


def span(interval: Interval, show: Callable[[float], str]) -> str:
    return "" if isnan(interval.low) else f"{show(interval.low)} to {show(interval.high)}"


def _among(noun: str, wanted: Iterable[str] | None, known: Sequence[str]) -> set[str]:
    names = set(known if wanted is None else [wanted] if isinstance(wanted, str) else wanted)
    if unknown := sorted(names.difference(known)):
        raise ValueError(f"no {noun} is named {unknown[0]!r} in this comparison")
    return names
