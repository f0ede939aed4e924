from random import Random

import pytest

from mabsolve import policies
from mabsolve.policies.base import start_policy
from tests.policies.playing import choices, shares

BUILT_IN = [
    kind()
    for kind in map(vars(policies).get, policies.__all__)
    if issubclass(kind, policies.Policy) and kind not in (policies.Policy, policies.IndexPolicy)
]


@pytest.mark.parametrize("policy", BUILT_IN, ids=lambda policy: type(policy).__name__)
def test_a_built_in_policy_chooses_only_arms_that_are_awake(policy):
    rng, running = Random(0), start_policy(policy, 4, Random(1))
    played = set()
    for _ in range(200):
        awake = [rng.random() < 0.5 for _ in range(4)]
        awake[rng.randrange(4)] = True
        running.observe_awake(tuple(awake))
        chosen = choices(running, [0.9, 0.5, 0.4, 0.1], rng.randint(1, 4))
        assert all(awake[arm] for arm in chosen)
        played.update(chosen)
    assert len(played) == 4


@pytest.mark.parametrize(
    "policy", [policies.UCB1(), policies.Rotation(), policies.SingleTournament()], ids=repr
)
def test_the_neighbour_of_a_sleeping_arm_gains_no_turn(policy):
    running = start_policy(policy, 4, Random(0))
    running.observe_awake((True, False, True, True))
    played = choices(running, [0.5] * 4, 600)
    assert [played.count(arm) / 600 for arm in range(4)] == pytest.approx([1 / 3, 0, 1 / 3, 1 / 3], abs=0.02)


def test_exp3_explores_among_those_that_are_awake():
    running = start_policy(policies.EXP3(gamma=0.5), 4, Random(0))
    running.observe_awake((True, False, False, True))
    choices(running, [1, 0, 0, 0], 200)
    assert shares(running, 4) == pytest.approx([0.75, 0, 0, 0.25], abs=0.02)
