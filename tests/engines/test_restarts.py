import pickle
from itertools import islice

import pytest

from mabsolve.engines.restarts import Constant, Geometric, Luby


def first(restarts, count):
    return list(islice(restarts.cutoffs(), count))


def test_geometric_truncates_each_term_without_carrying_the_error():
    assert first(Geometric(50, 1.05), 7) == [50, 52, 55, 57, 60, 63, 67]


def test_geometric_with_a_period_begins_again_from_a_multiple():
    assert first(Geometric(10, 2, period=3), 9) == [10, 20, 40, 20, 40, 80, 30, 60, 120]


@pytest.mark.parametrize("factor", [2, 1e200, 1e308])
def test_geometric_stays_at_the_ceiling(factor):
    cutoffs = first(Geometric(3, factor), 3000)
    assert cutoffs == sorted(cutoffs)
    assert cutoffs[-1] == 2**62


def test_luby():
    assert first(Luby(10), 16) == [10 * term for term in (1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8, 1)]
    assert max(first(Luby(2**61), 100)) == 2**62


def test_constant():
    assert first(Constant(7), 3) == [7, 7, 7]


@pytest.mark.parametrize("restarts", [Geometric(5, 1.5, period=4), Luby(3, count="decisions"), Constant(2)])
def test_settings_can_be_rebuilt_and_reused(restarts):
    assert eval(repr(restarts)) == restarts == pickle.loads(pickle.dumps(restarts))
    assert first(restarts, 9) == first(restarts, 9)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Geometric(0, 2), "Geometric: first must be at least 1, not 0"),
        (lambda: Geometric(1, 0.5), "Geometric: factor"),
        (lambda: Geometric(1, float("nan")), "Geometric: factor"),
        (lambda: Geometric(period=0), "Geometric: period"),
        (lambda: Luby(1.5), "Luby: unit must be an integer"),
        (lambda: Luby(count="seconds"), "Luby: count"),
        (lambda: Constant(2**63), "Constant: cutoff must be at most"),
    ],
)
def test_bad_settings_are_named(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()
