"""Wilcoxon's signed-rank test, as a permutation test: the normal approximation errs where ranks tie."""

from math import exp

import numpy as np
from numpy.typing import NDArray

from mabsolve.experiments.analysis.contests import Floats

Integers = NDArray[np.int64]

MOST_ADDITIONS = 10**8
"""For an exact p-value. That is enough for any 500 differences, and for 14,000 of one size."""
SAMPLES = 100_000


def signed_rank_p(differences: Floats) -> float:
    """Return the two-sided p-value. Differences of zero are dropped, and equal sizes share their mean rank.

    It is the share of all patterns of signs in which the lesser sum of ranks is at most the one observed.
    """
    differences = differences[differences != 0]
    if len(differences) < 2:
        return 1.0
    ranks = _whole_ranks(abs(differences))
    lesser = int(min(ranks[differences > 0].sum(), ranks[differences < 0].sum()))
    if len(ranks) * lesser <= MOST_ADDITIONS:
        return _exact_p(np.sort(ranks), lesser)
    return _sampled_p(np.sort(ranks), lesser)


def _whole_ranks(sizes: Floats) -> Integers:
    """Return the smallest integers that are proportional to the ranks."""
    ordered = np.sort(sizes)
    first, last = ordered.searchsorted(sizes, "left") + 1, ordered.searchsorted(sizes, "right")
    doubled = (first + last).astype(np.int64)
    ranks: Integers = doubled // np.gcd.reduce(doubled)
    return ranks


def _exact_p(ranks: Integers, lesser: int) -> float:
    chances = np.zeros(lesser + 1, np.float64)
    chances[0], reach = 1.0, 1
    for rank in ranks.tolist():
        reach = min(reach + rank, len(chances))
        if rank < reach:
            chances[rank:reach] += chances[: reach - rank]
        chances[:reach] /= 2
    return min(1.0, 2 * float(chances.sum()))


def _sampled_p(ranks: Integers, lesser: int) -> float:
    total = int(ranks.sum())
    # Hoeffding's inequality bounds p from above, also where it is too small for samples to show.
    bound = 2 * exp(-((total - 2 * lesser) ** 2) / (2 * float(np.square(ranks, dtype=np.float64).sum())))
    if bound < 1 / SAMPLES:
        return bound
    # NumPy keeps the raw stream of a bit generator the same in every version. A byte gives eight signs.
    stream, sums = np.random.PCG64(0), np.zeros(SAMPLES, np.int64)
    bits = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1)
    for eight in np.pad(ranks, (0, -len(ranks) % 8)).reshape(-1, 8):
        sums += (bits @ eight).take(stream.random_raw(SAMPLES // 8).astype("<u8", copy=False).view(np.uint8))
    # The observed pattern counts as one of the samples, so that p is never 0.
    return (1 + int(np.count_nonzero(np.minimum(sums, total - sums) <= lesser))) / (1 + SAMPLES)
