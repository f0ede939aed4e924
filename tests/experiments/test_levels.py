"""Plots, regret and simulations of a strategy with groups, and plots of several solves."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import StepPatch

import mabsolve
from mabsolve import experiments as ex
from mabsolve.bandit import Arm, Bandit
from mabsolve.heuristics import CHS, Dom, Lexico
from mabsolve.policies import EqualWork, Rotation
from mabsolve.search import Constant, Neighbourhood
from tests.bandit.test_players import spy
from tests.experiments.made_up import run, solve_of
from tests.search.problems import parity, ruler


def grouped(policy):
    """The outer reward is 0.1 for each conflict, and a run has 2 in one group and 6 in the other."""
    groups = {
        name: Bandit(
            {"x": CHS(), "y": Lexico()}, Rotation(), lambda run: run.arm % 2, restarts=Constant(cutoff)
        )
        for name, cutoff in (("short", 2), ("long", 6))
    }
    asleep = Arm(Dom(), search=Neighbourhood())
    return Bandit(groups | {"asleep": asleep}, policy, lambda run: min(run.conflicts / 10, 1))


@pytest.fixture(scope="module")
def measured():
    return ex.measure(parity(30), grouped(Rotation()), conflict_limit=4 * 8)


@pytest.fixture
def ax():
    return Figure().subplots()


def rows(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def bands(ax):
    steps = [patch.get_data() for patch in ax.patches if isinstance(patch, StepPatch)]
    return [np.abs(step.values - step.baseline) for step in steps]


def test_regret_is_that_of_the_outermost_policy_by_default(measured):
    assert ex.estimated_regret(measured.result)[-1] == pytest.approx(4 * 0.4)
    assert ex.measured_regret(measured)[-1] == pytest.approx(4 * 0.4)
    assert list(ex.measured_regret(measured, level="long")) == [1, 1, 2, 2]


def test_a_simulated_policy_is_told_what_a_live_one_is(measured):
    live, simulated = [], []
    again = ex.measure(parity(30), grouped(spy(live)), conflict_limit=2 + 6 + 2)
    simulation = ex.simulate(spy(simulated), again)
    assert simulation.arms == ("short", "long", "asleep") and [pull.arm for pull in simulation.runs] == [
        0,
        1,
        0,
    ]
    assert simulated[1::3] == live[1::3] == [(0, 0.2), (1, 0.6), (2, 0.2)]
    assert [told.work for told in simulated[::3]] == [told.work for told in live[::3]]
    assert [(told.arm, told.work) for told in simulated[2::3]] == [
        (told.arm, told.work) for told in live[2::3]
    ]
    assert {pull.arm for pull in ex.simulate(EqualWork(), measured).runs} == {0, 1}
    assert ex.simulate(Rotation(), measured, level="long").table == ((0, 1),) * 4


@pytest.mark.parametrize("plot", [ex.plot_choices, ex.plot_pulls])
@pytest.mark.parametrize(("level", "names"), [(0, ["short", "long", "asleep"]), ("long", ["x", "y"])])
def test_a_plot_has_the_arms_of_its_level(measured, ax, plot, level, names):
    assert rows(plot(measured.result, ax=ax, level=level)) == names


def test_several_solves_show_their_mean(ax):
    solves = [solve_of("ab", [run(arm, 0.5, conflicts=3) for arm in arms]) for arms in ([0, 0], [0, 1, 1, 1])]
    ex.plot_choices(solves, ax=ax)
    assert np.allclose(bands(ax), 0.9 * np.array([[1, 0.5, 0, 0], [0, 0.5, 1, 1]]))
    pulls = ex.plot_pulls(solves, ax=Figure().subplots(), x="conflicts")
    assert [bar.get_width() for bar in pulls.containers[-1]] == [4.5, 4.5]
    with pytest.raises(ValueError, match="different arms"):
        ex.plot_pulls([*solves, solve_of("abc", [])], ax=ax)


def test_a_campaign_is_plotted_one_strategy_at_a_time(ax):
    strategies = {"grouped": grouped(Rotation()), "plain": "dom"}
    comparison = ex.compare(parity(30), strategies, conflict_limit=16, seeds=2, progress=False)
    ex.plot_pulls(comparison.select(strategies=["grouped"]), ax=ax)
    assert [bar.get_width() for bar in ax.containers[-1]] == [2, 2, 0]
    assert [(row["arm"], row["mean_reward"]) for row in comparison.arms()[:2]] == [
        ("short", 0.2),
        ("long", 0.6),
    ]
    assert [(row["arm"], row["mean_reward"]) for row in comparison.arms("long")] == [("x", 0), ("y", 1)]
    with pytest.raises(ValueError, match="got grouped, plain: choose one with select"):
        ex.plot_choices(comparison, ax=ax)
    with pytest.raises(ValueError, match="no group is named 'mac'"):
        comparison.arms("mac")


def test_shares_are_stacked_below_the_cost(measured, ax):
    ex.plot_shares(measured, ax=ax, x="conflicts", blocks=4)
    assert np.allclose(bands(ax), [[0.25] * 4, [0.75] * 4, [0] * 4])
    own = ex.plot_shares(mabsolve.solve(ruler(7, 40)))
    above, below = own.figure.axes
    plt.close(own.figure)
    assert below is own and above.get_ylabel() == "Objective"
    assert [text.get_text() for text in own.get_legend().get_texts()] == ["lp", "local", "lns", "mac", "lcg"]
