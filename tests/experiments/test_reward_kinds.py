import pytest
from matplotlib.figure import Figure

import mabsolve
from mabsolve import experiments as ex
from mabsolve.bandit import Bandit, PrunedTreeSize, Ranked
from mabsolve.heuristics import CHS, CaCd, DomWdeg
from mabsolve.policies import Rotation
from mabsolve.search import Constant

pytestmark = pytest.mark.filterwarnings("error")

PROBLEM = ex.model_rb(30)


def solved(strategy, seed=0):
    return mabsolve.solve(PROBLEM, strategy, conflict_limit=500, seed=seed)


def grouped(inner, **outer):
    group = Bandit([CHS(), CaCd()], Rotation(), inner, restarts=Constant(10))
    return Bandit([group, DomWdeg()], Rotation(), restarts=Constant(10), **outer)


@pytest.mark.parametrize("other", ["mab-vh", Bandit([CHS(), CaCd()], reward=Ranked(PrunedTreeSize()))])
def test_two_strategies_with_unlike_rewards_in_one_call_or_two(other):
    ax = Figure().subplots()
    ex.plot_regret({"a": solved("mab-chs"), "b": solved("mab-eml")}, ax=ax)
    with pytest.warns(UserWarning, match="unlike rewards.*UnassignedRatio") as caught:
        ex.plot_regret(solved(other), ax=ax)
    assert [warning.filename for warning in caught] == [__file__]
    ax.clear()
    ex.plot_regret([solved(other, seed) for seed in range(3)], ax=ax)


def test_groups_with_their_own_rewards():
    result = solved(grouped(PrunedTreeSize()))
    for plot in (ex.plot_rewards, ex.plot_pulls):
        with pytest.warns(UserWarning, match=r"PrunedTreeSize\(\), UnassignedRatio\("):
            plot(result, ax=Figure().subplots(), level=None)
    with pytest.warns(UserWarning, match="this regret mixes"):
        ex.estimated_regret(result, level=1)


def test_a_measurement_scores_each_arm_by_its_groups_reward():
    measured = ex.measure(PROBLEM, grouped(lambda run: 0.25, reward=lambda run: 0.75), conflict_limit=40)
    assert set(measured.table) == {(0.25, 0.25, 0.75)}
    assert [run.arm for run in measured.runs] == [0, 2, 1, 2]
    with pytest.warns(UserWarning, match="unlike rewards"):
        assert ex.measured_regret(measured, level=None)[-1] == 1
    assert ex.measured_regret(measured)[-1] == 0


def test_groups_that_share_a_reward_are_measured_as_they_are_played():
    strategy = grouped(PrunedTreeSize(), reward=PrunedTreeSize())
    measured = ex.measure(PROBLEM, strategy, conflict_limit=60)
    played = [row[run.arm] for row, run in zip(measured.table, measured.runs, strict=True)]
    assert played == [run.reward for run in mabsolve.solve(PROBLEM, strategy, conflict_limit=60).runs]
    assert len(ex.measured_regret(measured)) == 6
