import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import mabsolve
from mabsolve import policies as p
from mabsolve.bandit import Bandit
from mabsolve.heuristics import CHS, Dom, Lexico
from mabsolve.search import Constant
from tests.search.problems import parity

LEARNERS = [
    *(p.UCB1(0.1), p.MOSS(0.1), p.DiscountedUCB(0.1), p.SlidingWindowUCB(0.1, window=200), p.EpsilonGreedy()),
    *(p.Thompson(), p.EXP3(0.2), p.LinUCB(1.0), p.RewardPerWork(discount=1.0)),
]


def bandit(policy, **settings):
    """The last arm earns most."""
    arms = {"chs": CHS(), "dom": Dom(), "lexico": Lexico()}
    return Bandit(
        arms, policy, lambda run: 0.9 if run.arm % 3 == 2 else 0.1, restarts=Constant(2), **settings
    )


def solve(strategy, conflicts=0, **options):
    return mabsolve.solve(parity(30), strategy, conflict_limit=conflicts, **options)


@pytest.mark.parametrize("policy", LEARNERS, ids=lambda policy: type(policy).__name__)
def test_what_was_learnt_goes_through_json_into_the_next_solve(policy):
    state = solve(bandit(policy), 300).policy_state
    text = json.dumps(state)
    assert solve(bandit(policy), policy_state=json.loads(text)).policy_state == state

    def hits(**options):
        results = [solve(bandit(policy), 6, seed=seed, **options) for seed in range(8)]
        return sum(run.arm == 2 for result in results for run in result.runs)

    assert hits(policy_state=state) > max(hits(), 15)
    assert json.dumps(state) == text


def test_groups_are_saved_with_their_bandit_or_alone():
    strategy = Bandit([bandit(p.UCB1(0.1)), bandit(p.Rotation())], p.Thompson())
    state = solve(strategy, 100).policy_state
    assert [policy["state"] is None for policy in state["policies"]] == [False, False, True]
    assert solve(replace(strategy, policy_state=state)).policy_state == state
    trained = bandit(p.UCB1(0.1), policy_state=solve(bandit(p.UCB1(0.1)), 100).policy_state)
    assert [run.arm for run in solve(Bandit([trained]), 4).runs] == [2, 2]


def test_a_policy_that_keeps_nothing_has_no_state():
    assert solve(bandit(p.Rotation()), 10).policy_state is None


class Counting(p.Policy):
    def start(self, arms, rng):
        self.pulls = np.zeros(arms)

    def choose(self):
        return 0

    def update(self, arm, reward):
        self.pulls[arm] += 1

    def get_policy_state(self):
        return self.pulls

    def set_policy_state(self, state):
        self.pulls = np.array(state)


def test_a_policy_of_your_own_is_trained_across_solves():
    state = None
    for _ in range(3):
        state = solve(bandit(Counting()), 10, policy_state=state).policy_state
    assert state["policies"] == [{"name": "Counting", "state": [15, 0, 0]}]


def test_a_state_that_is_no_json_does_not_cost_the_result():
    class Odd(Counting):
        def get_policy_state(self):
            return {1, 2}

    with pytest.warns(UserWarning, match="Odd.get_policy_state.. returned no JSON data: it holds a set"):
        assert solve(bandit(Odd()), 10).conflicts == 10


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 2}, "needs a newer mabsolve"),
        ({"policies": "UCB1"}, "must be the policy_state of a Result"),
        ({"arms": ["dom", "chs", "lexico"]}, "was learnt with the arms"),
        ({"policies": [{"name": "EXP3"}]}, r"the policies \['EXP3'\], but the strategy has \['UCB1'\]"),
        ({"policies": [{"name": "UCB1", "state": {"pulls": [1, 1, 1]}}]}, "no numbers for 'earned'"),
        ({"policies": [{"name": "UCB1", "state": {"pulls": [1, 1]}}]}, "'pulls' has the wrong length"),
        ({"policies": [{"name": "UCB1", "state": {"pulls": [1, -1, 1]}}]}, "a number out of range"),
    ],
)
def test_a_state_that_does_not_fit_is_refused(change, message):
    state = solve(bandit(p.UCB1()), 10).policy_state
    with pytest.raises(ValueError, match=message):
        solve(bandit(p.UCB1()), policy_state=state | change)


def test_a_state_of_the_earlier_default_loads_into_it_and_into_todays():
    state = json.loads((Path(__file__).parents[1] / "data" / "policy-state-0.2.0.json").read_text())

    def learnt(state):
        mac = [name for name in state["arms"] if name.startswith("mac/")]
        return dict(zip(mac, zip(*state["policies"][2]["state"].values(), strict=True), strict=True))

    def loaded(name):
        return mabsolve.solve(mabsolve.Problem(), name, conflict_limit=0, policy_state=state).policy_state

    assert loaded("four-engines") == state and len(set(learnt(state).values())) > 8
    assert learnt(loaded("auto")) == {arm: own for arm, own in learnt(state).items() if "lns" not in arm}
    with pytest.raises(ValueError, match="was learnt with the arms"):
        loaded("lp")
    state["policies"][2]["state"] = 3
    with pytest.raises(ValueError, match="no numbers for the group 'mac'"):
        loaded("auto")
