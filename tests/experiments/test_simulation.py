import numpy as np
import pytest

from mabsolve.experiments import DriftingArms, StationaryArms, simulate
from mabsolve.policies import UCB1, Rotation, Thompson
from mabsolve.training import RoundRobin


def test_stationary_arms_pay_their_means():
    coins = np.array(simulate(UCB1(), StationaryArms([0.2, 0.7]), runs=3000).table)
    assert set(coins.flat) == {0, 1}
    assert coins.mean(axis=0) == pytest.approx([0.2, 0.7], abs=0.03)
    noisy = np.array(simulate(UCB1(), StationaryArms([0.5, 1.0], noise=0.1)).table)
    assert noisy[:, 0].std() == pytest.approx(0.1, abs=0.01)
    assert noisy.max() == 1


def test_drifting_arms_move_in_a_line():
    history = simulate(Rotation(), DriftingArms([0, 1], [1, 0.5], noise=0), runs=3)
    assert history.table == ((0, 1), (0.5, 0.75), (1, 0.5))
    assert [run.reward for run in history.runs] == [0, 0.75, 1]


def test_policies_meet_the_same_rewards_for_one_seed():
    arms = StationaryArms([0.4, 0.6])
    assert simulate(Thompson(), arms, seed=3) == simulate(Thompson(), arms, seed=3)
    assert simulate(Thompson(), arms, seed=3).table == simulate(UCB1(), arms, seed=3).table
    assert simulate(UCB1(), arms, seed=3).table != simulate(UCB1(), arms, seed=4).table


def test_training_comes_first_and_informs_the_policy():
    history = simulate(UCB1(0), [[0.1, 0.9]] * 9, runs=5, training=RoundRobin(rounds=2))
    expected = [("training", 0), ("training", 1)] * 2 + [("search", 1)]
    assert [(run.phase, run.arm) for run in history.runs] == expected


def test_a_table_keeps_its_names():
    pandas = pytest.importorskip("pandas")
    history = simulate(Rotation(), pandas.DataFrame({"a": [0.1, 0.2], "b": [0.3, 0.4]}))
    replay = simulate(UCB1(), history)
    assert (replay.arms, replay.table) == (("a", "b"), ((0.1, 0.3), (0.2, 0.4)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: StationaryArms([]), "at least one arm"),
        (lambda: StationaryArms([0.5, 2]), r"means\[1\] must be in \[0, 1\]"),
        (lambda: StationaryArms([0.5], noise=-1), "noise"),
        (lambda: DriftingArms([0.5], [0.5, 0.5]), "start has 1 arms, but end has 2"),
        (lambda: simulate(UCB1(), []), "no rows"),
        (lambda: simulate(UCB1(), 3), "arms must be"),
        (lambda: simulate(UCB1(), [0.2, 0.8]), r"table\[0\] must be a list"),
        (lambda: simulate(UCB1(), [[0, 1], [0]]), r"table\[1\] has 1 arms"),
        (lambda: simulate(UCB1(), [[0, 1], [0, float("nan")]]), r"table\[1\]\[1\]"),
        (lambda: simulate(UCB1(), [[0, 1]], runs=2), "only 1 rows"),
    ],
)
def test_bad_input_is_named(make, message):
    with pytest.raises((TypeError, ValueError), match=message):
        make()
