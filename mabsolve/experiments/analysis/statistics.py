"""Intervals and paired tests. The instance is the unit: the seeds of one instance are not independent."""

import inspect
from collections.abc import Sequence

import numpy as np

from mabsolve.experiments.analysis.contests import Floats
from mabsolve.experiments.analysis.signed_ranks import signed_rank_p as signed_rank_p
from mabsolve.records.tables import Interval as Interval

CONFIDENCE = 0.95
RESAMPLES = 2000
_BATCH_VALUES = 4_000_000


def resampled_means(values: Floats) -> Floats:
    """Return, for each row, its mean in each bootstrap sample of the columns. All rows share the samples."""
    from scipy.stats import bootstrap

    if values.shape[1] < 2:
        return np.full((len(values), 1), np.nan, np.float64)
    # SciPy 1.15 renamed the keyword.
    keyword = "rng" if "rng" in inspect.signature(bootstrap).parameters else "random_state"
    unknown = np.isnan(values).any(axis=1, keepdims=True)
    result = bootstrap(
        (np.where(unknown, 0.0, values),),
        np.mean,
        axis=-1,
        method="percentile",
        n_resamples=RESAMPLES,
        batch=max(1, _BATCH_VALUES // values.size),
        **{keyword: np.random.default_rng(0)},
    )
    return np.where(unknown, np.nan, result.bootstrap_distribution)


def percentile_interval(resampled: Floats) -> Interval:
    low, high = np.quantile(resampled, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2])
    return Interval(float(low), float(high))


def holm(p_values: Sequence[float]) -> list[float]:
    """Adjust for testing many pairs: the k-th smallest of n is multiplied by n − k + 1, keeping the order."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(
        np.take(p_values, order) * np.arange(len(order), 0, -1, dtype=float)
    )
    return [min(1.0, float(p)) for p in adjusted]
