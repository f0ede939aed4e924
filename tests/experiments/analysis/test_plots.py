import pytest
from matplotlib.figure import Figure

from mabsolve.experiments import plot_cactus, plot_overlap, plot_scatter
from tests.experiments.made_up import comparison_of, sat, timeout, unsat

GRID = {
    "p": {"_a": [sat(1), sat(3)], "$b^$": [sat(4), timeout()]},
    "q": {"_a": timeout(), "$b^$": unsat(5)},
    "r": {"_a": timeout(), "$b^$": unsat(6)},
    "s": {"_a": timeout(), "$b^$": timeout()},
}


@pytest.fixture
def ax():
    return Figure().subplots()


def test_the_cactus_rises_by_each_seeds_share(tmp_path, ax):
    assert plot_cactus(comparison_of(tmp_path, GRID), ax=ax) is ax
    ax.figure.draw_without_rendering()
    assert [text.get_text() for text in ax.get_legend().texts] == ["virtual best", r"\$b^\$", "_a"]
    assert ax.lines[2].get_xydata()[1:].tolist() == [[1, 0.5], [3, 1], [10, 1]]


def test_the_scatter_puts_unsolved_at_the_limit(tmp_path, ax):
    plot_scatter(comparison_of(tmp_path, GRID), "_a", "$b^$", ax=ax).figure.draw_without_rendering()
    assert [points.get_offsets().tolist() for points in ax.collections] == [[[2, 7]], [[10, 5], [10, 6]]]


def test_the_overlap_counts_exact_groups(tmp_path, ax):
    plot_overlap(comparison_of(tmp_path, GRID), ax=ax).figure.draw_without_rendering()
    assert [text.get_text() for text in ax.texts] == ["2", "1"]
    assert [len(line.get_xdata()) for line in ax.lines[1::2]] == [1, 2]
    assert "1 by none" in ax.get_title("left")


@pytest.mark.parametrize("plot", [plot_cactus, plot_overlap, lambda c, ax: plot_scatter(c, "a", "b", ax=ax)])
def test_an_empty_plot_says_why(tmp_path, ax, plot):
    plot(comparison_of(tmp_path, {"p": {"a": timeout(), "b": timeout()}}), ax=ax)
    assert [text.get_text() for text in ax.texts] == ["No instance was solved"]
