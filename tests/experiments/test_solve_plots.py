from dataclasses import replace

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle, StepPatch

from mabsolve.experiments import (
    StationaryArms,
    langford,
    measure,
    plot_choices,
    plot_objective,
    plot_pulls,
    plot_regret,
    plot_rewards,
    simulate,
)
from mabsolve.policies import UCB1, Rotation
from mabsolve.records.result import Improvement, Result, Status
from mabsolve.training import RoundRobin
from tests.experiments.made_up import run, solve_of

NO_RUNS = Result(Status.UNSATISFIABLE, None, None, (), ("a", "b"), (), 0, True, 0.0)
# Arms 0 and 1 in training, then arm 1 twice.
SMALL = simulate(UCB1(0), [[0.2, 0.9], [0.2, 0.8], [0.2, 0.6], [0.2, 0.1]], training=RoundRobin(rounds=1))
PLOTS = [plot_choices, plot_pulls, plot_rewards, plot_regret]


@pytest.fixture
def ax():
    return Figure().subplots()


def texts(artists):
    return [artist.get_text() for artist in artists]


def heights(ax):
    bars = [patch.get_data() for patch in ax.patches if isinstance(patch, StepPatch)]
    return np.array([(bar.baseline - bar.values) / 0.9 for bar in bars])


def improving(*costs):
    steps = tuple(Improvement(second, cost) for second, cost in enumerate(costs, 1))
    return replace(NO_RUNS, improvements=steps, seconds=9.0, complete=False)


def test_choices_and_the_training_shade(ax):
    assert plot_choices(SMALL, ax=ax) is ax
    assert heights(ax).round(6).tolist() == [[1, 0, 0, 0], [0, 1, 1, 1]]
    (shade,) = (patch for patch in ax.patches if isinstance(patch, Rectangle))
    assert (shade.get_x(), shade.get_width()) == (-0.5, 2)


def test_a_long_rotation_shows_as_equal_shares(ax):
    plot_choices(simulate(Rotation(), StationaryArms([0.5] * 9), runs=5000), ax=ax)
    assert np.allclose(heights(ax)[:, :-1], 1 / 9)


def test_pulls(ax):
    plot_pulls(SMALL, ax=ax)
    assert [bar.get_width() for bar in ax.patches] == [1, 1, 0, 2]
    assert texts(ax.texts) == ["1 (mean 0.200)", "3 (mean 0.500)"]


@pytest.mark.parametrize(("window", "means"), [(None, [0.8, 0.7, 0.5]), (2, [0.8, 0.7, 0.35])])
def test_running_means(ax, window, means):
    line = plot_rewards(SMALL, ax=ax, window=window).lines[1]
    assert line.get_xdata().tolist() == [1, 2, 3]
    assert line.get_ydata() == pytest.approx(means)


@pytest.mark.parametrize(
    ("options", "label", "last"),
    [
        ({}, "simulated", 0.7),
        ({"kind": "estimated"}, "estimated", 0.3),
        ({"against": "best of each run"}, "simulated", 0.8),
    ],
)
def test_regret_is_labelled_for_what_it_is(ax, options, label, last):
    plot_regret(SMALL, ax=ax, **options)
    assert label in ax.get_ylabel()
    assert ax.lines[-1].get_ydata()[-1] == pytest.approx(last)


def test_regret_is_estimated_unless_all_was_measured(ax):
    assert "estimated" in plot_regret({"a": SMALL, "b": NO_RUNS}, ax=ax).get_ylabel()


def test_the_mean_over_seeds_does_not_jump_where_one_ends(ax):
    seeds = [simulate(Rotation(), [[0, 0.2], [0.2, 0]]), simulate(Rotation(), [[0, 0.6], [0.6, 0]] * 2)]
    plot_regret({"rotation": seeds}, ax=ax, against="best of each run")
    _, together, alone = ax.lines
    assert together.get_ydata() == pytest.approx([0.4, 0.8])
    assert alone.get_ydata() == pytest.approx([0.8, 1.4, 2.0])
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == pytest.approx(0.8 + 0.4 * 2**0.5)
    assert texts(ax.get_legend().texts) == ["rotation", "± 1 s.d., 2 seeds"]


def test_objective_holds_its_last_value_to_the_end(ax):
    plot_objective({"a": NO_RUNS, "b": improving((4, 30), (3, 50))}, ax=ax, term=1)
    assert ax.lines[-1].get_xydata().tolist() == [[1, 30], [2, 50], [9, 50]]
    assert texts(ax.get_legend().texts) == ["a (no solution)", "b"]


@pytest.mark.parametrize("plot", [*PLOTS, plot_objective])
def test_an_empty_plot_says_why(ax, plot):
    assert texts(plot(NO_RUNS, ax=ax).texts)[0].startswith("No ")


@pytest.mark.parametrize("plot", PLOTS)
def test_names_stay_text_and_unplayed_arms_do_no_harm(ax, plot):
    history = replace(simulate(UCB1(), [[0.5] * 3]), arms=("_a", r"$\nonsense{$", "c" * 200))
    plot({r"$\nonsense{$": history} if plot is plot_regret else history, ax=ax)
    ax.figure.draw_without_rendering()
    shown = texts(ax.get_legend().texts if ax.get_legend() else ax.get_yticklabels())
    assert r"\$\nonsense{\$" in shown
    assert max(map(len, shown)) < 50


def test_long_names_keep_the_settings_that_differ(ax):
    names = [f"Wrap(inner=CHS(smoothing=True, aging=None, alpha0={a}, delta=0.1), k=1)" for a in (0.1, 0.2)]
    plot_pulls(replace(SMALL, arms=tuple(names)), ax=ax)
    assert texts(ax.get_yticklabels()) == ["Wrap(CHS(alpha0=0.1))", "Wrap(CHS(alpha0=0.2))"]


def test_without_axes_a_figure_is_made():
    matplotlib.use("Agg")
    import matplotlib.pyplot as plt

    figure = plot_pulls(SMALL).figure
    assert plt.gcf() is figure
    plt.close(figure)


@pytest.mark.parametrize(
    ("draw", "message"),
    [
        (lambda ax: plot_regret([], ax=ax), "nothing to plot"),
        (lambda ax: plot_regret(SMALL, ax=ax, kind="true"), "kind must be"),
        (lambda ax: plot_regret(NO_RUNS, ax=ax, kind="measured"), r"call measure\(\)"),
        (lambda ax: plot_regret(SMALL, ax=ax, kind="estimated", against="best of each run"), "only measured"),
        (lambda ax: plot_rewards([SMALL], ax=ax), "not list"),
        (lambda ax: plot_rewards(SMALL, ax=ax, window=0), "window"),
        (lambda ax: plot_objective(SMALL, ax=ax), "only a solve has an objective"),
        (lambda ax: plot_objective(improving(3), ax=ax, term=1), "term must be at most 0"),
    ],
)
def test_bad_arguments_are_named(ax, draw, message):
    with pytest.raises((TypeError, ValueError), match=message):
        draw(ax)


COSTLY = solve_of(
    "ab",
    [
        run(0, 0.2, work=10, seconds=1.0, elapsed=1.5, phase="training"),
        run(1, 0.8, work=30, seconds=0.5, elapsed=2.0),
        run(0, 0.4, work=60, seconds=2.0, elapsed=4.0, phase="training"),
    ],
)


@pytest.mark.parametrize(("x", "edges"), [("work", [0, 10, 40, 100]), ("seconds", [0.5, 1.5, 2, 4])])
def test_work_or_seconds_as_the_axis(x, edges):
    choices, pulls, rewards, regret = (plot(COSTLY, ax=Figure().subplots(), x=x) for plot in PLOTS)
    assert choices.patches[0].get_data().edges.tolist() == edges
    shades = [[patch.get_x(), patch.get_x() + patch.get_width()] for patch in choices.patches[2:]]
    assert shades == [edges[:2], edges[2:]]
    assert pulls.patches[-1].get_width() == edges[2] - edges[1]
    assert rewards.lines[0].get_xdata().tolist() == edges[1::2]
    assert regret.lines[-1].get_xydata().round(6).tolist() == list(
        map(list, zip(edges[1:], [0.5, 0.5, 1], strict=True))
    )


def test_seeds_are_averaged_at_equal_work(ax):
    other = solve_of("ab", [run(0, 0.0, work=20), run(1, 0.1, work=20)])
    plot_regret([COSTLY, other], ax=ax, x="work")
    assert ax.lines[1].get_xydata().round(6).tolist() == [[10, 0.25], [20, 0.3], [40, 0.3]]


def test_the_proven_bound_is_drawn_and_a_far_one_does_not_flatten_the_plot(ax):
    runs = [run(0, 0, elapsed=at, bound=bound) for at, bound in enumerate([-(10**9), 20, 25], 1)]
    plot_objective(replace(improving(40, 30), runs=tuple(runs)), ax=ax)
    assert ax.lines[0].get_xydata().tolist() == [[1, -(10**9)], [2, 20], [3, 25], [9, 25]]
    assert 15 < ax.get_ylim()[0] < 20
    assert texts(ax.get_legend().texts) == ["best cost", "proven bound"]


@pytest.mark.parametrize(("x", "message"), [("work", "a simulation has no work"), ("time", "x must be")])
@pytest.mark.parametrize("plot", PLOTS)
def test_an_axis_that_does_not_exist(ax, plot, x, message):
    with pytest.raises(ValueError, match=message):
        plot(SMALL, ax=ax, x=x)


def test_only_a_real_solve_has_measured_regret(ax):
    measured = measure(langford(11), "mab-chs", conflict_limit=150)
    assert plot_regret(measured, ax=ax).get_title("left").startswith("Measured regret")
