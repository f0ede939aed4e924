"""Two strategies at a time: the difference or the ratio of a score, with its interval and its test."""

from itertools import combinations

import numpy as np

from mabsolve.experiments.analysis.contests import Floats
from mabsolve.experiments.analysis.rows import PairedTest, Ratio
from mabsolve.experiments.analysis.scored import ScoredJobs
from mabsolve.experiments.analysis.scores import LESS_IS_BETTER, addends, total_of
from mabsolve.experiments.analysis.statistics import (
    Interval,
    holm,
    percentile_interval,
    resampled_means,
    signed_rank_p,
)


def paired_tests(scored: ScoredJobs, measure: str, against: str | None) -> list[PairedTest]:
    values, names = _addends(scored, measure), scored.strategies
    pairs = list(combinations(range(len(names)), 2)) if against is None else _pairs_with(scored, against)
    if not pairs or not scored.instances:
        return []
    totals, resampled = scored.totals[measure], scored.resampled[measure]
    sign = -1 if measure in LESS_IS_BETTER else 1
    gains = [sign * (values[first] - values[second]).round(9) for first, second in pairs]
    p_values = list(map(signed_rank_p, gains))
    return [
        PairedTest(
            first=names[first],
            second=names[second],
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


def ratios(scored: ScoredJobs, measure: str, against: str | None) -> list[Ratio]:
    values, rows = _addends(scored, measure), []
    against = (
        scored.strategies[scored.reference if scored.reference >= 0 else 0] if against is None else against
    )
    for (base, row), test in zip(
        _pairs_with(scored, against), paired_tests(scored, measure, against), strict=False
    ):
        pair = values[[row, base]]
        if measure == "geometric_mean":
            # An instance that neither solves says nothing of their efforts, and would pull the ratio to 1.
            pair = pair[:, scored.scores.solved[[row, base]].any(axis=0)]
        ratio, interval = _ratio(measure, pair)
        rows.append(Ratio(test.second, against, pair.shape[1], ratio, interval, *test[-2:]))
    return rows


def _ratio(measure: str, pair: Floats) -> tuple[float, Interval]:
    size = pair.shape[1]
    with np.errstate(divide="ignore", invalid="ignore"):
        totals = total_of(measure, pair.sum(axis=1), size) if size else np.full(2, np.nan, float)
        resampled = total_of(measure, size * resampled_means(pair), size)
        # A sample in which both have nothing does not tell them apart.
        samples = np.where(resampled[0] == resampled[1], 1.0, resampled[0] / resampled[1])
        return float(totals[0] / totals[1]), percentile_interval(samples)


def _pairs_with(scored: ScoredJobs, name: str) -> list[tuple[int, int]]:
    own = scored.row(name)
    return [(own, row) for row in range(len(scored.strategies)) if row != own]


def _addends(scored: ScoredJobs, measure: str) -> Floats:
    if measure not in scored.resampled:
        raise ValueError(f"measure must be one of {', '.join(scored.resampled)}, not {measure!r}")
    values = addends(measure, getattr(scored.scores, measure))
    if np.isnan(values).any():
        raise ValueError(f"{measure} is unknown: a CSV file does not tell when each solution was found")
    return values
