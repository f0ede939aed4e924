import copy
import pickle
from dataclasses import replace

import pytest

import mabsolve
from mabsolve.bandit import STRATEGIES, Arm, Bandit
from mabsolve.heuristics import CHS, Dom
from mabsolve.policies import Rotation
from tests.search.problems import queens


def test_names_come_from_a_dict_or_an_arm_and_follow_those_of_groups():
    group = Bandit([Arm(CHS(), name="history"), Dom()])
    strategy = Bandit({"plain": CHS(), "group": group})
    assert mabsolve.solve(queens(5), strategy).arms == ("plain", "group/history", "group/Dom()")
    assert strategy.arms == (CHS(), group)
    assert Bandit([group, Dom()]).arm_names == ("history", "Dom()", "Dom()")


def test_names_stay_with_their_arms_and_never_pass_to_others():
    strategy = Bandit({"a": CHS(), "b": Dom()})
    twins = (
        replace(strategy, policy=Rotation()),
        copy.deepcopy(strategy),
        pickle.loads(pickle.dumps(strategy)),
    )
    assert {twin.arm_names for twin in twins} == {("a", "b")}
    assert replace(strategy, arms=strategy.arms[::-1]).arm_names == ("Dom()", repr(CHS()))


@pytest.mark.parametrize("name", STRATEGIES)
def test_every_built_in_strategy_names_its_arms(name):
    names = STRATEGIES[name].build().arm_names
    assert len(set(names)) == len(names) and all(len(one) <= 24 and "(" not in one for one in names)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Bandit({1: CHS()}), "must be a string, not 1"),
        (lambda: Arm(CHS(), name="a\ns SATISFIABLE"), "must be one line of text"),
        (lambda: Bandit([Arm(CHS(), name="a"), Arm(Dom(), name="a")]), "two arms are named 'a'"),
    ],
)
def test_bad_names_are_refused(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()
