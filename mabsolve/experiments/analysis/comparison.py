"""The results of a campaign under one set of limits."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import Any, Literal

from mabsolve.experiments.analysis.arms import arm_rows
from mabsolve.experiments.analysis.breakdown import Grouping, family_of, score_rows
from mabsolve.experiments.analysis.pairs import paired_tests, ratios
from mabsolve.experiments.analysis.rows import FamilyStanding, PairedTest, Ratio, Standing
from mabsolve.experiments.analysis.scored import Measure, ScoredJobs, known_names
from mabsolve.experiments.analysis.standings import (
    headline,
    notices_of,
    standings_as,
    standings_of,
    standings_table,
)
from mabsolve.experiments.analysis.units import Unit, UnitName, unit_named
from mabsolve.experiments.storage.records import JobRecord
from mabsolve.experiments.storage.store import Results
from mabsolve.records.levels import Level
from mabsolve.records.result import Result
from mabsolve.records.tables import Table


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
        work_limit: The limit on work, which all the jobs share, or None.
        unit: What every time, PAR2 and integral counts: "seconds", "work" or "conflicts". It is that of the
            limit that ended most jobs, until `scored_in` changes it.
    """

    def __init__(
        self,
        jobs: Sequence[JobRecord],
        evidence: Sequence[JobRecord],
        store: Results,
        *,
        trust_unchecked: bool = False,
        _members: Mapping[str, tuple[str, ...]] | None = None,
        _unit: Unit | None = None,
    ) -> None:
        self._store = store
        self._scored = scored = ScoredJobs(jobs, evidence, trust_unchecked, _members, _unit)
        self.jobs, self.strategies, self.instances = scored.jobs, scored.strategies, scored.instances
        self.contradictions = scored.contradictions
        self.limits, self.conflict_limit = scored.limits, scored.conflict_limit
        self.work_limit, self.unit = scored.work_limit, scored.unit.name

    def summary(self) -> Table[Standing]:
        """Return a named tuple of totals for each strategy, and then for the virtual best.

        Among its fields are `solved`, and `par2`: the mean time, with an unsolved instance at twice the
        limit. Those two come with 95% bootstrap intervals.
        """
        rows = standings_of(self._scored)
        return Table(rows, _ranking=self._scored.ranking(row.strategy for row in rows))

    def families(self, family: Callable[[str], str] = family_of) -> Table[FamilyStanding]:
        """Return a named tuple of totals for each family of instances and each strategy.

        `family` maps an instance's name to its family: by default, the name up to its first -, _ or space.
        """
        rows = self.scores(by=family)
        standings = (FamilyStanding._make(row[name] for name in FamilyStanding._fields) for row in rows)
        return Table(standings, _ranking=rows._ranking)

    def scores(self, *, by: Grouping = None, tolerance: float = 0.0) -> Table[dict[str, Any]]:
        """Return every score of each strategy, then of the virtual best, as dicts for `pandas.DataFrame`.

        `by` splits them by "family", by "instance", or by a function from an instance's name to its family.
        A strategy counts as the fastest when it is within `tolerance` of the best time.
        """
        return score_rows(self._scored, by, tolerance)

    def unique_solves(self) -> dict[str, list[str]]:
        """Return, for each strategy, the instances that it solved with some seed and no other with any."""
        return self._scored.unique_solves()

    def paired_tests(self, measure: Measure = "par2", *, against: str | None = None) -> Table[PairedTest]:
        """Test whether strategies differ over the instances, by Wilcoxon's signed-rank test.

        Return a named tuple for each pair. Judge by its `adjusted_p_value`, which allows for the number of
        pairs by Holm's method.

        Args:
            measure: The score to compare: "par2", "time", "geometric_mean", "solved", "cop_score",
                "primal_integral" or "primal_dual_integral".
            against: Test only this strategy against each other one.
        """
        return Table(paired_tests(self._scored, measure, against))

    def ratios(self, measure: Measure = "geometric_mean", *, against: str | None = None) -> Table[Ratio]:
        """Return each strategy's score over that of another, with a paired 95% interval and a test.

        Args:
            measure: As for `paired_tests`. The ratio of "geometric_mean" is over the instances that either
                strategy solved with some seed.
            against: The other strategy. By default the "best arm" of a replay, or else the first.
        """
        return Table(ratios(self._scored, measure, against))

    def arms(self, level: Level = 0) -> Table[dict[str, Any]]:
        """Return the pulls, the share of the work and the mean reward of each strategy's arms, by family.

        `level` is as for `Result.summary`. Each job counts alike in the shares.
        """
        return Table(arm_rows(self._scored, self._store, level))

    def scored_in(self, unit: UnitName) -> "Comparison":
        """Return the comparison with its scores, tests and plots in "seconds", "work" or "conflicts"."""
        return self._derived(self.jobs, self._scored.members, unit_named(unit, self.jobs))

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
        return standings_as("text", self._scored)

    def _repr_html_(self) -> str:
        scored = self._scored
        wrong = (f"<p><b>WRONG: {escape(str(found))}</b></p>" for found in self.contradictions)
        notices = (f"<p>{escape(notice)}</p>" for notice in notices_of(scored))
        return "".join(
            [f"<p>{escape(headline(scored))}</p>", *wrong, standings_table(scored).html(), *notices]
        )

    def _derived(
        self, jobs: Sequence[JobRecord], members: Mapping[str, tuple[str, ...]], unit: Unit | None = None
    ) -> "Comparison":
        evidence, trust, unit = self._scored.evidence, self._scored.trust_unchecked, unit or self._scored.unit
        return Comparison(jobs, evidence, self._store, trust_unchecked=trust, _members=members, _unit=unit)


def scored_of(comparison: Comparison) -> ScoredJobs:
    """Return its scored data, for the modules of this folder. It is no attribute, as it is not public."""
    return comparison._scored
