import pytest

from mabsolve.experiments.analysis.statistics import holm


def test_holm_multiplies_in_order_and_never_reorders():
    assert holm([0.04, 0.01, 0.03, 0.6, 0.7]) == pytest.approx([0.12, 0.05, 0.12, 1, 1])
