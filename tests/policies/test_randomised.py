from math import exp

import pytest

from mabsolve.policies import EXP3, EpsilonGreedy, Thompson, UniformRandom
from tests.policies.playing import after, choices, shares


def about(*expected):
    return pytest.approx(expected, abs=0.02)


def test_uniform_random_ignores_rewards():
    assert shares(after(UniformRandom(), 4, [(0, 1)] * 50), 4) == about(0.25, 0.25, 0.25, 0.25)


def test_epsilon_greedy():
    assert shares(after(EpsilonGreedy(0.3), 3, [(0, 0.1), (1, 0.9), (2, 0.5)]), 3) == about(0.1, 0.8, 0.1)
    assert choices(after(EpsilonGreedy(1), 5, []), [0] * 5, 5) == [0, 1, 2, 3, 4]


def test_thompson_plays_an_arm_as_often_as_it_is_likely_to_be_best():
    # Beta(a, b) beats Beta(1, 1) with probability a / (a + b).
    assert shares(after(Thompson(), 2, [(0, 1), (0, 1)]), 2) == about(3 / 4, 1 / 4)
    assert shares(after(Thompson(fractional=True), 2, [(0, 0.25)] * 2), 2) == about(1.5 / 4, 2.5 / 4)


def test_thompson_turns_a_reward_into_one_trial():
    outcomes = [after(Thompson(), 1, [(0, 0.25)], seed).running.successes[0] for seed in range(2000)]
    assert set(outcomes) == {1, 2}
    assert outcomes.count(2) / 2000 == pytest.approx(0.25, abs=0.03)


def test_exp3_weights_a_reward_by_its_probability():
    running = after(EXP3(0.5), 2, [(0, 1), (0, 1)])
    weights = [exp(2 * 0.5), 1]
    chances = [0.5 * weight / sum(weights) + 0.25 for weight in weights]
    assert shares(running, 2) == about(*chances)
    arm = running.choose()
    running.update(arm, 0.8)
    weights[arm] *= exp(0.5 * 0.8 / (2 * chances[arm]))
    running.choose()
    assert list(running.running.drawn_from.values()) == pytest.approx(
        [0.5 * w / sum(weights) + 0.25 for w in weights]
    )


def test_exp3_does_not_overflow():
    assert shares(after(EXP3(0.5), 2, [(1, 1)] * 5000), 2) == about(0.25, 0.75)
