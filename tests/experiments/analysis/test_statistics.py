import numpy as np
import pytest
from scipy.stats import wilcoxon

from mabsolve.experiments.analysis.statistics import holm, signed_rank_p


@pytest.mark.parametrize("size", [2, 7, 13, 14, 80])
def test_p_values_are_scipys(size):
    differences = np.random.default_rng(size).normal(0.4, 1, size)
    assert signed_rank_p(np.append(differences, [0, 0])) == pytest.approx(wilcoxon(differences).pvalue)


def test_tied_ranks_get_an_exact_p_value():
    # Of the 2⁵ sign patterns, 6 have at most one minus, and 6 at most one plus.
    assert signed_rank_p(np.array([1.0, 1, 1, 1, -1])) == pytest.approx(12 / 32)


def test_holm_multiplies_in_order_and_never_reorders():
    assert holm([0.04, 0.01, 0.03, 0.6, 0.7]) == pytest.approx([0.12, 0.05, 0.12, 1, 1])
