import copy
import pickle
from dataclasses import replace

import pytest

from mabsolve.bandit import Arm, Bandit, resolve
from mabsolve.experiments.campaigns.fingerprint import Fingerprint
from mabsolve.heuristics import CHS, Dom
from mabsolve.policies import AdaptiveShares, EqualWork
from tests.policies.playing import after, shares_of_work

pytestmark = pytest.mark.filterwarnings("error")


def shares(strategy):
    arms = len(strategy.arms)
    work = shares_of_work(after(strategy.policy, arms, []), [0] * arms, [1000] * arms)
    return pytest.approx([share / min(work) for share in work], abs=0.05)


@pytest.mark.parametrize("kind", [EqualWork, AdaptiveShares])
def test_a_share_by_name_finds_its_arm(kind):
    strategy = Bandit([Arm(CHS(), name="a"), Dom(), Arm(Dom(), name="c")], kind({"c": 3, "a": 2}))
    assert shares(strategy) == [2, 1, 3]
    assert pickle.loads(pickle.dumps(strategy)) == copy.deepcopy(strategy) == replace(strategy) == strategy


@pytest.mark.parametrize("name", ["auto", "four-engines"])
def test_the_engines_keep_their_shares(name):
    strategy = resolve(name)
    engines = dict(zip(strategy.arms.names, strategy.arms, strict=True))
    given = list(strategy.policy.shares)

    def shares_of(arms):
        return replace(strategy, arms=arms).policy._share_of_each(len(arms))

    assert shares_of(dict(reversed(engines.items()))) == given[::-1]
    assert shares_of({"mine": CHS()} | engines) == [1, *given]
    assert shares_of([*strategy.arms, CHS()]) == [*given, 1]
    del engines["lcg"]
    with pytest.warns(UserWarning, match="no arm is named 'lcg', so its share is left out") as caught:
        assert shares_of(engines) == given[1:]
    assert caught[0].filename == __file__


def test_a_renamed_arm_keeps_its_share_with_a_warning():
    with pytest.warns(UserWarning, match="no arm is named 'a', so its share goes to 'mine'"):
        assert shares(Bandit({"mine": CHS(), "b": Dom()}, EqualWork({"a": 2, "b": 1}))) == [2, 1]


@pytest.mark.parametrize("given", [[3, 1, 2], {"a": 3, "b": 1, "c": 2}])
def test_surplus_shares_by_position_give_a_warning(given):
    assert shares(Bandit([CHS(), Dom(), Dom()], EqualWork(given))) == [3, 1, 2]
    with pytest.warns(UserWarning, match="3 shares are given for 2 arms"):
        assert shares(Bandit([CHS(), Dom()], EqualWork(given))) == [3, 1]


def test_a_campaign_tells_strategies_apart_by_the_shares_that_arms_get():
    def fingerprint(given):
        return Fingerprint(Bandit({"a": CHS(), "b": Dom()}, EqualWork(given))).hash

    assert fingerprint({"b": 1, "a": 2}) == fingerprint([2, 1]) != fingerprint({"b": 2, "a": 1})


def test_a_bad_share_is_named():
    with pytest.raises(ValueError, match=r"EqualWork: shares\['b'\] must be in"):
        EqualWork({"a": 1, "b": 0})
