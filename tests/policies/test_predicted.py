import pickle
from dataclasses import replace
from math import e, exp

import pytest

from mabsolve.bandit import resolve
from mabsolve.policies import Features, PredictedShares, Situation, Structure
from tests.policies.playing import after, choices, shares_of_work

RUN = 10**6
START = Situation(1, None, None, 0, 0)


def played(policy, rewards, situation=START, works=None, runs=4000, worker=0, workers=None):
    running = after(policy, len(rewards), [])
    running.observe_situation(situation)
    if workers:
        running.observe_worker(worker, workers)
    return shares_of_work(running, rewards, works or [RUN] * len(rewards), runs, worker=worker)


def test_without_rewards_the_given_shares_hold_above_the_floor():
    shares = played(PredictedShares([7, 2], floor=0.3), [0] * 3, works=[7 * RUN, RUN, RUN // 3])
    assert shares == pytest.approx([0.59, 0.24, 0.17], abs=0.01)


def test_a_weight_multiplies_its_arms_share():
    weights = [("b", "linear", 2), ("b", "variables", -4)]
    policy = PredictedShares({"a": 1, "b": 1}, weights=weights, floor=0)
    for linear, variables, claim in [(0.5, 0.5, 1), (1, 0.5, e), (1, 1, exp(-1))]:
        situation = START._replace(features=Features(variables), structure=Structure(linear=linear))
        assert played(policy, [0, 0], situation)[1] == pytest.approx(claim / (1 + claim), abs=0.01)


def test_work_goes_to_the_best_rate_unless_the_sensitivity_is_0():
    rewards, works = [0.009, 0.003], [20 * RUN, RUN]
    assert played(PredictedShares(), rewards, works=works)[1] > 0.8
    assert played(PredictedShares(sensitivity=0), rewards, works=works)[1] == pytest.approx(0.5, abs=0.01)


def test_the_shares_return_once_nothing_is_earned():
    running = after(PredictedShares(), 2, [])
    earning, _, later = (
        shares_of_work(running, rewards, [RUN, RUN], runs)[0]
        for rewards, runs in (([0.02, 0], 50), ([0, 0], 20_000), ([0, 0], 200))
    )
    assert earning > 0.75 and later == pytest.approx(0.5, abs=0.02)


@pytest.mark.parametrize(("objective", "work", "share"), [(None, 0, 0.1), (None, 300, 0.3), (5, 300, 0.1)])
def test_the_shares_even_out_while_there_is_no_solution(objective, work, share):
    situation = Situation(1, objective, None, work, work)
    policy = PredictedShares([9, 1], floor=0, patience=100)
    assert played(policy, [0, 0], situation)[1] == pytest.approx(share, abs=0.01)


def test_an_arm_of_small_share_waits_for_its_first_run_and_a_sleeping_one_is_owed_nothing():
    running = after(PredictedShares([1, 50], floor=0), 2, [])
    assert shares_of_work(running, [0, 0], [RUN, RUN], 200) == [0, 1]
    running = after(PredictedShares(), 2, [])
    running.observe_awake((False, True))
    assert set(choices(running, [0, 0], 500)) == {1}
    running.observe_awake((True, True))
    assert shares_of_work(running, [0, 0], [RUN, RUN], 200)[0] == pytest.approx(0.5, abs=0.02)


def test_a_second_worker_takes_what_the_first_does_not():
    policy = PredictedShares([16, 3, 1], floor=0)
    first, second = (played(policy, [0] * 3, worker=worker, workers=[1, 4]) for worker in (1, 4))
    assert first == [1, 0, 0] and second == pytest.approx([0, 0.75, 0.25], abs=0.01)
    assert played(policy, [0], worker=4, workers=[1, 4]) == [1]


def test_weights_follow_their_arms():
    auto = resolve("auto")
    kept = {name: arm for name, arm in zip(auto.arms.names, auto.arms, strict=True) if name != "mac"}
    with pytest.warns(UserWarning, match="no arm is named 'mac'"):
        policy = replace(auto, arms=dict(reversed(kept.items()))).policy
    assert (
        policy.weights == tuple(one for one in auto.policy.weights if one[0] != "mac") != auto.policy.weights
    )
    assert replace(policy, floor=0.1) == policy == pickle.loads(pickle.dumps(policy)) == eval(repr(policy))
    with pytest.warns(UserWarning, match=r"weights\[\d\]: shares has no arm named"):
        assert replace(policy, shares=[1, 2]).weights == ()


@pytest.mark.parametrize(
    ("settings", "error", "message"),
    [
        ({"weights": {"a": 1}}, TypeError, "must list triples"),
        ({"weights": [("a", "size", 1)]}, ValueError, r"weights\[0\]: no feature is named 'size'"),
        ({"weights": [("a", "linear", 1e3)]}, ValueError, r"weights\[0\]"),
        ({"sensitivity": -1}, ValueError, "sensitivity"),
        ({"floor": 2}, ValueError, "floor"),
        ({"patience": 0}, ValueError, "patience"),
    ],
)
def test_a_bad_setting_is_named(settings, error, message):
    with pytest.raises(error, match=message):
        PredictedShares({"a": 1}, **settings)
