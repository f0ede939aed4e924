from itertools import product
from math import comb

import numpy as np
import pytest
from scipy.stats import rankdata, wilcoxon

from mabsolve.experiments.analysis import signed_ranks
from mabsolve.experiments.analysis.signed_ranks import SAMPLES, signed_rank_p


@pytest.mark.parametrize("size", [2, 7, 14, 40])
def test_without_ties_p_is_scipys_exact_one(size):
    differences = np.random.default_rng(size).normal(0.4, 1, size)
    expected = wilcoxon(differences, method="exact").pvalue
    assert signed_rank_p(np.append(differences, [0, 0])) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("wins", "losses"), [(0, 0), (1, 0), (3, 0), (4, 1), (11, 3), (4, 12), (9, 9), (60, 0), (1560, 1440)]
)
def test_with_equal_margins_it_is_the_sign_test(wins, losses):
    size = wins + losses
    expected = min(1, 2 * sum(comb(size, k) for k in range(min(wins, losses) + 1)) / 2**size)
    assert signed_rank_p(np.array([1.0] * wins + [-1.0] * losses)) == pytest.approx(expected, 1e-9, 0)


@pytest.mark.parametrize("seed", range(8))
def test_with_ties_p_counts_the_patterns_of_signs(seed):
    differences = np.random.default_rng(seed).choice([-3, -1, 1, 2, 3], 8 + seed) / 3
    ranks = rankdata(abs(differences))
    sums = np.array(list(product((-1, 1), repeat=len(ranks)))) @ ranks
    assert signed_rank_p(differences) == pytest.approx(
        (abs(sums) >= abs(np.sign(differences) @ ranks)).mean()
    )


@pytest.mark.parametrize("shift", [0.0, 0.2, 0.3, 1.0])
@pytest.mark.parametrize("decimals", [0, 9])
def test_samples_agree_with_the_exact_p(monkeypatch, shift, decimals):
    differences = np.random.default_rng(1).normal(shift, 1, 150).round(decimals)
    exact = signed_rank_p(differences)
    monkeypatch.setattr(signed_ranks, "MOST_ADDITIONS", 0)
    sampled = signed_rank_p(differences)
    assert sampled == signed_rank_p(-differences[::-1])
    if exact < 1e-9:
        assert exact < sampled < 1 / SAMPLES
    else:
        assert sampled == pytest.approx(exact, abs=4 * (exact / SAMPLES) ** 0.5 + 1 / SAMPLES)


@pytest.mark.parametrize(("size", "unused"), [(500, "_sampled_p"), (3000, "_exact_p")])
def test_many_instances_come_near_the_normal_approximation(monkeypatch, size, unused):
    monkeypatch.delattr(signed_ranks, unused)
    differences = np.random.default_rng(2).normal(0.03, 1, size).round(2)
    assert signed_rank_p(differences) == pytest.approx(wilcoxon(differences).pvalue, abs=0.004)
