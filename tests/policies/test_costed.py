import pytest

from mabsolve.policies import AdaptiveShares, EqualWork, PredictedShares, RewardPerWork
from tests.policies.playing import after, choices, shares_of_work

COSTED = pytest.mark.parametrize("policy", [EqualWork(), RewardPerWork(), AdaptiveShares()], ids=repr)


@COSTED
def test_an_arm_gets_nothing_while_it_sleeps_and_is_owed_nothing_after(policy):
    running = after(policy, 3, [])
    running.observe_awake((True, False, True))
    assert shares_of_work(running, [0] * 3, [100] * 3)[1] == 0
    running.observe_awake((True, True, True))
    assert shares_of_work(running, [0] * 3, [100] * 3, 600)[1] < 0.9


@COSTED
def test_arms_that_earn_nothing_get_equal_work(policy):
    shares = shares_of_work(after(policy, 3, []), [0, 0, 0], [100, 1000, 5000], 20_000)
    assert shares == pytest.approx([1 / 3] * 3, abs=0.04)


def test_equal_work_follows_its_shares_and_no_reward():
    assert shares_of_work(after(EqualWork([1, 3]), 2, []), [1, 0], [7000, 1000]) == pytest.approx(
        [0.25, 0.75], abs=0.01
    )
    assert choices(after(EqualWork(), 3, []), [0, 1, 0], 6) == [0, 1, 2, 0, 1, 2]


@pytest.mark.parametrize("floor", [0.1, 0.4])
def test_work_goes_to_the_best_rate_and_not_to_the_best_reward(floor):
    policy = RewardPerWork(floor=floor, discount=0.999)
    shares = shares_of_work(after(policy, 2, []), [0.9, 0.3], [1000, 50], 20_000)
    assert shares[0] == pytest.approx(floor / 2, abs=0.03)


def test_it_forgets_an_arm_that_has_stopped_earning():
    def later_share(discount):
        running = after(RewardPerWork(discount=discount), 2, [])
        shares_of_work(running, [1, 0], [100, 100], 1000)
        return shares_of_work(running, [0, 1], [100, 100], 400)[1]

    assert later_share(0.93) > 0.5 > later_share(1.0)


def test_without_costs_it_plays_the_best_reward():
    assert choices(after(RewardPerWork(), 3, []), [0.1, 0.9, 0.1], 300).count(1) > 180


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: EqualWork([1, 0]), r"shares\[1\] must be in"),
        (lambda: EqualWork({1, 2}), "must be a list of numbers"),
        (lambda: RewardPerWork(discount=0), "discount must be in"),
    ],
)
def test_bad_settings_are_refused(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()


@pytest.mark.parametrize(("arms", "expected"), [(1, [1.0]), (3, [0.5, 1 / 3, 1 / 6])])
def test_shares_outlast_a_change_in_the_number_of_arms(arms, expected):
    running = after(EqualWork([3, 2]), arms, [])
    assert shares_of_work(running, [0] * arms, [1000] * arms) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("kind", [EqualWork, AdaptiveShares, PredictedShares])
def test_the_policy_of_a_group_keeps_its_shares_in_any_worker(kind):
    running = after(kind([1, 1]), 2, [])
    assert shares_of_work(running, [0, 0], [10**6] * 2, worker=1) == pytest.approx([0.5, 0.5], abs=0.01)
