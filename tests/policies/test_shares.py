from types import SimpleNamespace

import pytest

from mabsolve.policies import AdaptiveShares
from tests.policies.playing import after, choices, shares_of_work


def test_while_nothing_is_earned_the_given_shares_hold():
    running = after(AdaptiveShares([5, 2]), 3, [])
    assert shares_of_work(running, [0] * 3, [700, 100, 30]) == pytest.approx([5 / 8, 2 / 8, 1 / 8], abs=0.01)


@pytest.mark.parametrize("floor", [0.1, 0.5, 1])
def test_an_arm_that_earns_nothing_keeps_its_part_of_the_floor(floor):
    running = after(AdaptiveShares([3, 1], floor=floor), 2, [])
    assert shares_of_work(running, [0, 1], [100, 100])[0] == pytest.approx(0.75 * floor, abs=0.02)


def test_work_goes_to_the_best_rate_and_not_to_the_best_reward():
    assert shares_of_work(after(AdaptiveShares(), 2, []), [0.9, 0.3], [1000, 50], 20_000)[1] > 0.85


def test_the_given_shares_return_in_a_stall():
    running = after(AdaptiveShares(), 2, [])
    earning, just_after, _, later = (
        shares_of_work(running, rewards, [100, 100], runs)[0]
        for rewards, runs in (([1, 0], 200), ([0, 0], 50), ([0, 0], 2000), ([0, 0], 200))
    )
    assert earning > 0.9 and just_after > 0.85 and later == pytest.approx(0.5, abs=0.02)


def test_setting_an_arm_up_is_a_quarter_of_the_price():
    running = after(AdaptiveShares(), 2, [])
    assert shares_of_work(running, [0, 0], [100, 100], nodes=[0, 1]) == pytest.approx([0.8, 0.2], abs=0.01)


def in_team(policy, arms, worker, workers):
    running = after(policy, arms, [])
    running.observe_worker(worker, workers)
    return running


def test_workers_divide_the_arms_and_together_keep_the_shares():
    first, second = (
        shares_of_work(
            in_team(AdaptiveShares([2, 2, 1]), 3, worker, [1, 4]), [0] * 3, [100] * 3, worker=worker
        )
        for worker in (1, 4)
    )
    assert first == pytest.approx([0.8, 0.2, 0], abs=0.01) and second == pytest.approx(
        [0, 0.6, 0.4], abs=0.01
    )


def test_a_worker_turns_to_the_arm_that_earns_for_another():
    running = in_team(AdaptiveShares(), 2, 0, [0, 1])
    assert choices(running, [0, 0], 10) == [0] * 10
    for _ in range(100):
        running.update(1, 1.0)
        running.observe_run(1, SimpleNamespace(work=10**6, nodes=1, worker=1))
    assert shares_of_work(running, [0, 0], [100, 100], 100)[1] > 0.8


def test_without_costs_it_plays_the_best_reward():
    assert choices(after(AdaptiveShares(), 3, []), [0.1, 0.9, 0.1], 300).count(1) > 240


@pytest.mark.parametrize("settings, message", [({"shares": [1, 0]}, r"shares\[1\]"), ({"floor": 2}, "floor")])
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(ValueError, match=f"AdaptiveShares: {message}"):
        AdaptiveShares(**settings)
