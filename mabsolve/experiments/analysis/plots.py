"""Plots of a campaign. Each takes an optional `ax` and returns it."""

from collections import Counter

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from mabsolve.experiments.analysis.comparison import VIRTUAL_BEST, Comparison
from mabsolve.experiments.style import INK, SHADE, colour, legend, line_style, literal, note, prepare

_SHORTEST = 1e-3
_LONGEST_NAME = 36
_MOST_GROUPS = 15
_NOTHING_SOLVED = "No instance was solved"


def plot_cactus(comparison: Comparison, *, ax: Axes | None = None) -> Axes:
    """Plot how many instances each strategy solves within each time, as the mean over seeds."""
    title = f"Solved of {len(comparison.instances):,} instances"
    ax = prepare(ax, xlabel="time allowed for each instance (s)", ylabel="instances solved", title=title)
    scores, limit = comparison._scores, comparison.limits.seconds
    if not len(scores.solve_times[-1]):
        return note(ax, _NOTHING_SOLVED)
    start = _axis_start(min(times.min() for times in scores.solve_times if len(times)), limit)
    names = [*comparison.strategies, VIRTUAL_BEST]
    # Best first, so that the legend has the order of the curves' ends.
    rows = sorted(range(len(names) - 1), key=lambda row: -comparison._totals["solved"][row])
    rows = [len(names) - 1, *rows] if len(rows) > 1 else rows
    lines = []
    for row in rows:
        order = np.argsort(scores.solve_times[row])
        times = np.concatenate([[start], np.maximum(scores.solve_times[row][order], start), [limit]])
        solved = np.concatenate([[0], scores.solve_weights[row][order], [0]]).cumsum()
        style = {"color": "#999999", "linewidth": 1.0} if row == len(names) - 1 else line_style(row)
        lines += ax.step(times, solved, where="post", **style)
    ax.set(xscale="log", xlim=(start, limit), ylim=(0, None))
    _plain_times(ax, "x")
    ax.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    legend(ax, lines, [_short(names[row]) for row in rows])
    return ax


def plot_scatter(comparison: Comparison, first: str, second: str, *, ax: Axes | None = None) -> Axes:
    """Plot each instance's time under two strategies, as the mean over seeds. Unsolved lies at the limit."""
    scores, limit = comparison._scores, comparison.limits.seconds
    pair = [comparison._row(first), comparison._row(second)]
    ax = prepare(ax, xlabel=f"{literal(_short(first))} (s)", ylabel=f"{literal(_short(second))} (s)")
    shown = scores.solved[pair].any(axis=0)
    if not shown.any():
        return note(ax, _NOTHING_SOLVED)
    start, end = _axis_start(scores.time[pair].min(), limit), limit * 1.4
    x, y = np.maximum(scores.time[pair].round(9), start)
    kinds = {"SAT": (scores.sat, "o"), "UNSAT": (scores.unsat, "^"), "optimum": (scores.optimum, "s")}
    size = 26 if shown.sum() < 300 else 7
    handles = {}
    for series, (kind, (answers, marker)) in enumerate(kinds.items()):
        if (mask := answers[pair].any(axis=0)).any():
            handles[kind] = ax.scatter(
                x[mask],
                y[mask],
                s=size,
                marker=marker,
                color=colour(series),
                alpha=0.7,
                linewidths=0,
                zorder=3,
            )
    ax.plot([start, limit], [start, limit], color=INK, linewidth=0.8)
    ax.plot([start, limit, limit], [limit, limit, start], color=INK, linewidth=0.8, linestyle="dotted")
    ax.set(xscale="log", yscale="log", xlim=(start, end), ylim=(start, end), aspect="equal")
    _plain_times(ax, "xy")
    title = f"Faster: {_short(first)} on {(x < y).sum():,},\n{_short(second)} on {(y < x).sum():,}"
    ax.set_title(literal(title), loc="left", fontsize="medium")
    legend(ax, list(handles.values()), list(handles))
    return ax


def plot_overlap(comparison: Comparison, *, ax: Axes | None = None) -> Axes:
    """Plot how many instances are solved, with some seed, by exactly each group of strategies."""
    groups = Counter(map(tuple, (comparison._scores.solved[:-1] > 0).T.tolist()))
    names = comparison.strategies
    unsolved = groups.pop((False,) * len(names), 0)
    largest = groups.most_common(_MOST_GROUPS)
    title = f"Instances solved by exactly the marked strategies ({unsolved:,} by none)"
    if len(groups) > len(largest):
        title += f"\nThe {len(largest)} largest of {len(groups):,} groups"
    ax = prepare(ax, title=title)
    if not groups:
        return note(ax, _NOTHING_SOLVED)
    # One Axes holds both parts: bars of height up to 1 above zero, and a row of dots for each name below.
    sizes = np.array([size for _, size in largest])
    bars = ax.bar(range(len(sizes)), sizes / sizes[0], width=0.6, color=colour(0))
    ax.bar_label(bars, [f"{size:,}" for size in sizes], padding=2, fontsize="small")
    heights = -0.15 * np.arange(1, len(names) + 1)
    for column, (members, _) in enumerate(largest):
        marked = heights[list(members)]
        ax.plot([column] * len(heights), heights, "o", color=SHADE, markersize=7, zorder=1)
        ax.plot([column] * len(marked), marked, "o-", color=INK, markersize=7, linewidth=1.2)
    ax.set_yticks(heights, [literal(_short(name)) for name in names], fontsize="small")
    ax.set(xticks=[], xlim=(-0.6, max(len(sizes), 6) - 0.4), ylim=(heights[-1] - 0.1, 1.15))
    ax.tick_params(left=False)
    ax.spines[["left", "bottom"]].set_visible(False)
    return ax


def _axis_start(fastest: float, limit: float) -> float:
    """A time axis spans at least a factor of 20, so that it has several labels."""
    return min(max(fastest, _SHORTEST) / 1.4, limit / 20)


def _plain_times(ax: Axes, axes: str) -> None:
    for letter in axes:
        axis = ax.xaxis if letter == "x" else ax.yaxis
        low, high = axis.get_view_interval()
        if high < 1000 * low:
            axis.set_major_locator(LogLocator(subs=(1, 3)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_locator(NullLocator())  # Minor ticks are slow to draw.


def _short(name: str) -> str:
    """Cut the middle out of a long name: variants of one strategy differ at the end."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"
