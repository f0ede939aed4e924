"""What each strategy earns on each instance, as the mean over its seeds."""

from typing import Any, NamedTuple

import numpy as np

from mabsolve.experiments.analysis.contests import Contests, Flags, Floats, Rules

COUNTED = frozenset({"nodes", "conflicts", "work"})
"""These are summed over the instances on which they are known."""
EFFORTS = frozenset({"time", "par2", "geometric_mean", "regret", "primal_integral", "primal_dual_integral"})
"""These are in the comparison's unit."""
LESS_IS_BETTER = COUNTED | EFFORTS


class Scores(NamedTuple):
    """Each array has a row for each strategy, a last for the virtual best, and a column for each instance."""

    solved: Floats
    sat: Floats
    unsat: Floats
    optimum: Floats
    time: Floats
    """An unsolved job counts for the horizon."""
    par2: Floats
    """An unsolved job counts for twice the horizon."""
    cop_score: Floats
    fastest: Floats
    best_bound: Floats
    primal_integral: Floats
    nodes: Floats
    conflicts: Floats
    work: Floats
    geometric_mean: Floats
    """Over the seeds, of what `par2` averages."""
    primal_dual_integral: Floats
    regret: Floats
    """`time`, less that of the reference."""

    def totals(self, columns: list[int] | slice = slice(None)) -> dict[str, Floats]:
        """Return each score of each strategy over some instances. It is NaN where it is unknown."""
        totals = {}
        for name, values in self._asdict().items():
            part = addends(name, values[:, columns])
            sums = np.nansum(part, axis=1) if name in COUNTED else part.sum(axis=1)
            sums = np.where(np.isnan(part).all(axis=1), np.nan, sums)
            # Rounded, so that three thirds make one and equal totals tie.
            totals[name] = total_of(name, sums, part.shape[1]).round(9)
        return totals


def addends(name: str, values: Floats) -> Floats:
    """Return a score's values on the scale on which they are added over instances."""
    return np.log(values) if name == "geometric_mean" else values


def total_of(name: str, sums: Floats, instances: int) -> Floats:
    """Return a score over so many instances, from the sums of its addends."""
    if name == "geometric_mean":
        return np.exp(sums / max(instances, 1))
    return sums / max(instances, 1) if name == "par2" else sums


PICKS: dict[str, Any] = {name: min if name in LESS_IS_BETTER else max for name in Scores._fields}
"""Which value of each score is the best."""


def score(contests: Contests, rules: Rules, reference: int, tolerance: float = 0.0) -> Scores:
    """Regret is against the row `reference`. A strategy is the fastest if within `tolerance` of the best."""
    mean, effort, horizons = contests.mean, contests.effort, rules.horizons[:, None]
    solved = np.isfinite(effort)
    has_best_bound = contests.optimum | (np.isfinite(contests.rank) & (contests.rank == contests.rank[-1]))
    time, penalised = mean(np.where(solved, effort, horizons)), np.where(solved, effort, 2 * horizons)
    return Scores(
        solved=mean(solved),
        sat=mean(contests.sat),
        unsat=mean(contests.unsat),
        optimum=mean(contests.optimum),
        time=time,
        par2=mean(penalised),
        cop_score=mean(_competition_points(solved, has_best_bound), of_all=True) * rules.is_cop,
        fastest=mean(solved & contests.leaders(tolerance), of_all=True),
        best_bound=mean(has_best_bound, of_all=True),
        primal_integral=mean(contests.primal_integral),
        nodes=mean(contests.nodes),
        conflicts=mean(contests.conflicts),
        work=mean(contests.work),
        geometric_mean=np.exp(mean(np.log(np.maximum(penalised, rules.unit.least)))),
        primal_dual_integral=mean(contests.primal_dual_integral),
        regret=time - time[reference],
    )


def _competition_points(solved: Flags, has_best_bound: Flags) -> Floats:
    """The score of the 2022 XCSP3 competition, from Audemard, Lecoutre and Prud'homme (CP 2023, section 5).

    A proof of optimality or unsatisfiability earns 1. The best bound, unproved, earns 1, or 0.5 if another
    competitor proved it. All else earns 0.
    """
    return np.where(solved, 1.0, has_best_bound * np.where(solved[-1], 0.5, 1.0))
