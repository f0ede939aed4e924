import copy
import pickle
from math import inf, log, nan

import pytest

from mabsolve.bandit import BoundProgress, GapClosed, Ranked, RecentGain, RefutationRate
from mabsolve.bandit.rewards import (
    ExploredSubtree,
    ObjectiveProgress,
    PrunedTreeSize,
    Rescaled,
    UnassignedRatio,
    Weighted,
)
from mabsolve.records.result import Run

IDLE = Run(**dict.fromkeys(Run._fields, 0))._replace(
    phase="search", reward=nan, objective_before=None, objective=None, log_pruned=-inf
)
# Four variables of 2, 3, 4 and 5 values. One conflict leaves the last three unassigned, another the last.
TWO_CONFLICTS = IDLE._replace(
    conflicts=2,
    nodes=4,
    unassigned_sum=3 / 4 + 1 / 4,
    log_pruned=log(3 * 4 * 5 + 5),
    log_space=log(120),
    log_branched=log(24),
)


def progress(*bests):
    reward = ObjectiveProgress()
    steps = zip((None, *bests), bests, strict=False)
    return [reward(IDLE._replace(objective_before=before, objective=after)) for before, after in steps]


def test_values_worked_out_from_the_formulas():
    assert UnassignedRatio()(TWO_CONFLICTS) == 0.5
    assert PrunedTreeSize()(TWO_CONFLICTS) == pytest.approx(0.871936, abs=1e-6)
    assert ExploredSubtree()(TWO_CONFLICTS) == pytest.approx(0.436209, abs=1e-6)


@pytest.mark.parametrize(
    "reward", [UnassignedRatio(), PrunedTreeSize(), ExploredSubtree(), ObjectiveProgress()]
)
def test_a_run_in_which_nothing_happened_earns_nothing(reward):
    assert reward(IDLE) == 0
    assert reward(IDLE._replace(log_space=5.0)) == 0
    assert reward(IDLE._replace(conflicts=1, nodes=1, log_pruned=0.0)) == 0


def test_ratios_of_logs_stop_at_one():
    assert PrunedTreeSize()(TWO_CONFLICTS._replace(log_pruned=log(200))) == 1
    assert ExploredSubtree()(TWO_CONFLICTS._replace(nodes=40)) == 1


def test_objective_progress_ignores_direction_offset_and_unit():
    expected = [0, 1, 1, 0, 0.625, 1]
    assert progress(None, 100, 80, 80, 75, 0) == expected
    assert progress(None, -100, -80, -80, -75, 0) == expected
    assert progress(None, *(10**400 * best + 7 for best in (100, 80, 80, 75, 0))) == expected


def test_a_later_lexicographic_term_counts_less():
    assert progress((5, 9), (5, 1), (4, 100), (4, 98), (4, 98)) == [1, 0.75, 1, 0.5625, 0]


def test_weighted():
    assert Weighted([UnassignedRatio(), lambda run: 1])(TWO_CONFLICTS) == 0.75
    assert Weighted([UnassignedRatio(), lambda run: 1], weights=[3, 1])(TWO_CONFLICTS) == 0.625


def test_rescaled_follows_the_range_so_far_and_a_copy_has_its_own():
    settings = Rescaled(lambda run: -run.work)
    for _ in range(2):
        reward = copy.deepcopy(settings)
        earned = [reward(IDLE._replace(work=work)) for work in (20, 20, 10, 50, 40)]
        assert earned == [0.5, 0.5, 1, 0, 0.25]


def test_settings_can_be_rebuilt():
    reward = Weighted([Rescaled(PrunedTreeSize()), ObjectiveProgress()], weights=[1, 2])
    assert eval(repr(reward)) == reward == pickle.loads(pickle.dumps(reward))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Weighted([]), "must not be empty"),
        (lambda: Weighted(UnassignedRatio()), "must be lists"),
        (lambda: Weighted([UnassignedRatio]), r"write UnassignedRatio\(\)"),
        (lambda: Weighted([UnassignedRatio()], weights=[1, 2]), "as many weights, not 2"),
        (lambda: Weighted([UnassignedRatio()], weights=[-1]), r"weights\[0\]"),
        (lambda: Weighted([UnassignedRatio()], weights=[0]), "must not all be 0"),
        (lambda: Weighted([lambda run: 1.5, UnassignedRatio()])(IDLE), r"must be in \[0, 1\], not 1.5"),
        (lambda: Rescaled(0.5), "Rescaled: reward"),
        (lambda: Rescaled(lambda run: nan)(IDLE), "not nan"),
        (lambda: Rescaled(lambda run: None)(IDLE), "must be a number, not None"),
    ],
)
def test_bad_settings_and_values_are_named(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


def refuting(work, share, conflicts=1):
    blank = Run._make([0] * len(Run._fields))
    return blank._replace(work=work, log_refuted=log(share), conflicts=conflicts)


def test_refutation_rate_is_its_formula():
    assert RefutationRate()(refuting(300, 1 / 8)) == pytest.approx(1 / (1 + log(1 + 2400)))
    assert RefutationRate()(refuting(300, 1 / 8, conflicts=0)) == 0
    assert 0 < RefutationRate()(refuting(1, 1)._replace(log_refuted=-1e6)) < 1e-5


def test_a_proof_comes_within_the_horizon_as_work_is_done():
    reward = RefutationRate(horizon=10)
    # Each run puts the whole proof at 2,500, which is ten times the work of two and a half runs.
    assert [reward(refuting(100, 0.04)) > 0 for _ in range(4)] == [False, False, True, True]


def test_ranks_are_among_the_previous_values_of_the_window():
    reward = Ranked(lambda value: value, window=3)
    assert [reward(value) for value in (5, 7, 6, 6, -1, 6.5)] == [0.5, 1, 0.5, 0.5, 0, 1]


def test_recent_gain_compares_with_a_largest_gain_that_fades_with_work():
    reward = RecentGain()
    steps = [(None, 500, 999), (500, 400, 0), (400, 375, 0), (375, 375, 1000), (375, 374, 0)]
    earned = [reward(IDLE._replace(objective_before=a, objective=b, work=work)) for a, b, work in steps]
    assert earned == [0, 1, 0.25, 0, 1]
    assert reward(IDLE._replace(objective_before=374, objective=274)) == 1
    assert reward(IDLE._replace(objective_before=274, objective=264, work=200)) == pytest.approx(
        0.1 * 1.1**10
    )


def test_recent_gain_keeps_the_terms_of_a_lexicographic_objective_apart():
    reward = RecentGain()
    steps = [((9, 900), (9, 100)), ((9, 100), (8, 500)), ((8, 500), (8, 300))]
    assert [reward(IDLE._replace(objective_before=a, objective=b)) for a, b in steps] == [1, 1, 0.25]


@pytest.mark.parametrize("sign", [1, -1])
def test_bound_progress_is_the_share_of_the_gap_that_a_run_closed(sign):
    reward = BoundProgress(full=0.5)
    # A cost, a bound and a number of solutions. The fourth run is of a worker that is behind.
    steps = [(100, 0, 1), (100, 10, 0), (60, 20, 1), (60, 15, 0), (60, 30, 0), (60, 59, 0), (60, 59, 0)]
    earned = [reward(IDLE._replace(objective=sign * c, bound=sign * b, solutions=n)) for c, b, n in steps]
    assert earned == [0, 0.2, 0, 0, 0.5, 1, 0]


@pytest.mark.parametrize("objective, bound", [(None, 3), ((1, 2), None)])
def test_bound_progress_needs_a_gap(objective, bound):
    assert BoundProgress()(IDLE._replace(objective=objective, bound=bound)) == 0


@pytest.mark.parametrize("sign", [1, -1])
def test_gap_closed_counts_both_sides(sign):
    reward, before = GapClosed(cost_weight=0.5), None
    steps = [
        (None, 0, 0),
        (None, 20, 0),
        (120, 20, 0),
        (120, 45, 0.25),
        (105, 50, 0.1),
        (105, 40, 0),
        (105, 61, 0.2),
    ]
    for cost, bound, earned in steps:
        cost = cost and sign * cost
        run = IDLE._replace(objective_before=before, objective=cost, bound=sign * bound)
        assert reward(run) == pytest.approx(earned), (
            "an older bound, as from another worker, is not proved twice"
        )
        before = cost


@pytest.mark.parametrize(
    ("before", "after", "earned"),
    [
        ((3, 40), (3, 30), 0.25),
        ((4, 40), (2, 90), 0.5),
        ((0, 0), (0, -5), 1),
        ((3, 9), (3, 9), 0),
        (8, 6, 0.25),
    ],
)
def test_gap_closed_without_a_bound_is_relative_to_the_cost(before, after, earned):
    assert GapClosed(1)(IDLE._replace(objective_before=before, objective=after, bound=None)) == earned
