"""The results of a campaign under one set of limits."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from itertools import combinations
from typing import Any, Literal

from mabsolve.experiments.analysis.breakdown import Grouping, family_of, score_rows
from mabsolve.experiments.analysis.rows import FamilyStanding, PairedTest, Standing
from mabsolve.experiments.analysis.scored import Measure, ScoredJobs, known_names
from mabsolve.experiments.analysis.scores import LESS_IS_BETTER
from mabsolve.experiments.analysis.standings import headline, notices_of, standings_of, standings_table
from mabsolve.experiments.analysis.statistics import holm, percentile_interval, signed_rank_p
from mabsolve.experiments.analysis.tables import printable
from mabsolve.experiments.storage.records import JobRecord
from mabsolve.experiments.storage.store import Store
from mabsolve.records.result import Result


class Comparison:
    """The results of some strategies on some instances. `compare` and `load_comparison` return one.

    A job is one solve: of one instance, by one strategy, with one seed. Each instance counts for the mean of
    its seeds. The virtual best is the best of all the strategies on each instance and seed. Printing a
    comparison shows a table of the standings. A claim that came without a solution to check earns nothing,
    unless those functions are given `trust_unchecked`.

    Attributes:
        jobs: A record of each job, as named tuples that `pandas.DataFrame` loads.
        strategies: The names of the strategies.
        instances: The names of the instances that are scored: those on which every strategy has a job.
        contradictions: The answers that another job refutes, found with the help of every job in the store.
        limits: The time and memory limits, which all the jobs share.
        conflict_limit: The limit on conflicts, which all the jobs share, or None.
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
        self._store = store
        self._scored = scored = ScoredJobs(jobs, evidence, trust_unchecked, _members)
        self.jobs, self.strategies, self.instances = scored.jobs, scored.strategies, scored.instances
        self.contradictions = scored.contradictions
        self.limits, self.conflict_limit = scored.limits, scored.conflict_limit

    def summary(self) -> list[Standing]:
        """Return a named tuple of totals for each strategy, and then for the virtual best.

        Among its fields are `solved`, and `par2`: the mean time, with an unsolved instance at twice the
        limit. Those two come with 95% bootstrap intervals.
        """
        return standings_of(self._scored)

    def families(self, family: Callable[[str], str] = family_of) -> list[FamilyStanding]:
        """Return a named tuple of totals for each family of instances and each strategy.

        `family` maps an instance's name to its family: by default, the name up to its first -, _ or space.
        """
        rows = self.scores(by=family)
        return [FamilyStanding._make(row[name] for name in FamilyStanding._fields) for row in rows]

    def scores(self, *, by: Grouping = None, tolerance: float = 0.0) -> list[dict[str, Any]]:
        """Return every score of each strategy, then of the virtual best, as dicts for `pandas.DataFrame`.

        `by` splits them by "family", by "instance", or by a function from an instance's name to its family.
        A strategy counts as the fastest when it is within `tolerance` seconds of the best time.
        """
        return score_rows(self._scored, by, tolerance)

    def unique_solves(self) -> dict[str, list[str]]:
        """Return, for each strategy, the instances that it solved with some seed and no other with any."""
        return self._scored.unique_solves()

    def paired_tests(self, measure: Measure = "par2", *, against: str | None = None) -> list[PairedTest]:
        """Test whether strategies differ over the instances, by Wilcoxon's signed-rank test.

        Return a named tuple for each pair. Judge by its `adjusted_p_value`, which allows for the number of
        pairs by Holm's method.

        Args:
            measure: The score to compare: "par2", "solved", "cop_score" or "primal_integral".
            against: Test only this strategy against each other one.
        """
        scored = self._scored
        if measure not in scored.resampled:
            raise ValueError(f"measure must be one of {', '.join(scored.resampled)}, not {measure!r}")
        rows = range(len(self.strategies))
        pairs = list(combinations(rows, 2))
        if against is not None:
            pairs = [(scored.row(against), row) for row in rows if row != scored.row(against)]
        if not pairs or not self.instances:
            return []
        values, totals = getattr(scored.scores, measure), scored.totals[measure]
        resampled, sign = scored.resampled[measure], -1 if measure in LESS_IS_BETTER else 1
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
        """Return the comparison of some strategies on some instances, scored among themselves.

        Args:
            kind: "csp" keeps the instances without an objective, and "cop" those with one.
            strategies: The names of the strategies to keep, or None for all.
            instances: The names of the instances to keep, or None for all.
        """
        scored = self._scored
        if kind not in (None, "csp", "cop"):
            raise ValueError(f"kind must be 'csp' or 'cop', not {kind!r}")
        names = known_names("strategy", strategies, self.strategies)
        places = known_names("instance", instances, [job.instance for job in self.jobs])
        if kind is not None:
            places = places & scored.cops if kind == "cop" else places - scored.cops
        runners = {member for name in names for member in scored.members[name]}
        jobs = [job for job in self.jobs if job.strategy in runners and job.instance in places]
        if not jobs:
            raise ValueError("select: no job is left")
        left = {job.strategy for job in jobs}
        members = {name: tuple(filter(left.__contains__, own)) for name, own in scored.members.items()}
        return self._derived(jobs, {name: own for name, own in members.items() if name in names and own})

    def with_virtual_best(self, name: str, strategies: Iterable[str]) -> "Comparison":
        """Return a comparison with one more strategy, `name`: the best of these on each instance and seed."""
        scored = self._scored
        if not isinstance(name, str):
            raise TypeError(f"with_virtual_best: the name must be a string, not {name!r}")
        if name in (*scored.row_names, *scored.runners):
            raise ValueError(f"with_virtual_best: the name {name!r} is taken")
        if not (chosen := known_names("strategy", strategies, self.strategies)):
            raise ValueError("with_virtual_best: there are no strategies")
        members = tuple(sorted({member for each in chosen for member in scored.members[each]}))
        return self._derived(self.jobs, {**scored.members, name: members})

    def result(self, job: JobRecord) -> Result | None:
        """Load the solution and the runs of one of `jobs` from the store. None if the job left neither."""
        return self._store.result(job)

    def __repr__(self) -> str:
        scored = self._scored
        notices = map(printable, [*(f"WRONG: {found}" for found in self.contradictions), *notices_of(scored)])
        return "\n".join([headline(scored), standings_table(scored).text(), *notices])

    def _repr_html_(self) -> str:
        scored = self._scored
        wrong = (f"<p><b>WRONG: {escape(str(found))}</b></p>" for found in self.contradictions)
        notices = (f"<p>{escape(notice)}</p>" for notice in notices_of(scored))
        return "".join(
            [f"<p>{escape(headline(scored))}</p>", *wrong, standings_table(scored).html(), *notices]
        )

    def _derived(self, jobs: Sequence[JobRecord], members: Mapping[str, tuple[str, ...]]) -> "Comparison":
        evidence, trust = self._scored.evidence, self._scored.trust_unchecked
        return Comparison(jobs, evidence, self._store, trust_unchecked=trust, _members=members)


def scored_of(comparison: Comparison) -> ScoredJobs:
    """Return its scored data, for the modules of this folder. It is no attribute, as it is not public."""
    return comparison._scored
