import pytest

from mabsolve.policies import MOSS, UCB1, DiscountedUCB, SlidingWindowUCB
from tests.policies.playing import after, choices


def test_indexes():
    assert UCB1(c=2).index(0.5, 4, 100, 5) == pytest.approx(2.645966, abs=1e-6)
    assert MOSS().index(0.5, 4, 100, 5) == pytest.approx(1.134318, abs=1e-6)
    assert MOSS().index(0.5, 21, 100, 5) == 0.5


def test_ucb1_choices():
    # t = 3: 0.2 + √ln 3 = 1.248 < 0.6 + √(ln 3 / 2) = 1.341;  t = 4: 1.377 > 1.280;  t = 5: 1.097 < 1.332.
    assert choices(after(UCB1(), 2, []), [0.2, 0.6], 6) == [0, 1, 1, 1, 0, 1]


def test_ties_go_to_the_lowest_arm():
    assert choices(after(UCB1(), 3, []), [0.5] * 3, 6) == [0, 1, 2] * 2


def test_training_runs_count():
    assert after(UCB1(), 3, [(0, 0.1), (1, 0.2), (2, 0.9)]).choose() == 2


@pytest.mark.parametrize(("c", "arm"), [(1.09, 1), (1.10, 0)])
def test_discounted_counts_and_means(c, arm):
    # n = (0.25, 1.5), m = (0, 0.96667), t = 1.75: a tie at c = 0.96667 / (1.49615 − 0.61080) = 1.0918.
    assert after(DiscountedUCB(c, discount=0.5), 2, [(0, 0), (1, 0.9), (1, 1)]).choose() == arm


def test_a_count_discounted_to_nothing_is_played_again():
    assert after(DiscountedUCB(0, discount=0.1), 2, [(1, 0)] + [(0, 1)] * 400).choose() == 1


@pytest.mark.parametrize(("c", "arm"), [(1.62, 1), (1.64, 0)])
def test_window_counts_and_means(c, arm):
    # n = (1, 2), m = (0.1, 0.6), t = 3: the indexes meet at c = 0.5 / (1.04815 − 0.74115) = 1.6287.
    history = [(0, 1), (0, 1), (1, 0), (0, 0.1), (1, 0.5), (1, 0.7)]
    assert after(SlidingWindowUCB(c, window=3), 2, history).choose() == arm


def test_an_arm_that_left_the_window_is_played_next():
    assert choices(after(SlidingWindowUCB(0, window=3), 2, []), [0, 1], 9) == [0, 1, 1, 1, 0, 1, 1, 1, 0]


def test_a_window_that_would_starve_arms_is_refused():
    with pytest.raises(ValueError, match="window must hold all 9 arms, but is 3"):
        after(SlidingWindowUCB(window=3), 9, [])


@pytest.mark.parametrize("forgetful", [DiscountedUCB(0.2), SlidingWindowUCB(0.2)])
def test_forgetting_follows_a_change_that_ucb1_misses(forgetful):
    def share_after_change(policy):
        running = after(policy, 2, [])
        choices(running, [0.6, 0.2], 1000)
        return sum(choices(running, [0.6, 0.9], 200)) / 200

    assert share_after_change(forgetful) > 0.5 > share_after_change(UCB1(0.2))
