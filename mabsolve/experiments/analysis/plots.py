"""Plots of all the strategies of a campaign. Each takes an optional `ax` and returns it."""

from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from mabsolve._support.validation import require_number
from mabsolve.experiments import style
from mabsolve.experiments.analysis.axes import (
    NOTHING_SOLVED,
    VIRTUAL_LINE,
    axis_start,
    plain_times,
    short_names,
)
from mabsolve.experiments.analysis.comparison import Comparison, scored_of
from mabsolve.experiments.analysis.numbers import count
from mabsolve.experiments.analysis.scored import ScoredJobs

_MOST_GROUPS, _MOST_NARROW_GROUPS = 15, 8


def plot_cactus(comparison: Comparison, *, ax: Axes | None = None, start: float | None = None) -> Axes:
    """Plot how many instances each strategy solves within each time, as the mean over seeds.

    With `start`, it shows only the times from there to the limit. Times are in the comparison's unit. It
    draws on `ax`, or on a new figure, and returns the axes.
    """
    scored = scored_of(comparison)
    contests, limit, names = scored.contests, scored.limit, scored.row_names
    unit = scored.unit
    if start is not None:
        require_number("start", start, above=True)
        if start >= limit:
            raise ValueError(f"start must be below the {unit.noun} limit, {unit.amount(limit)}, not {start}")
    title = f"Solved of {len(comparison.instances):,} instances"
    ax = style.axes(ax, len(names))
    xlabel = (
        "time allowed for each instance (s)"
        if unit.name == "seconds"
        else f"{unit.name} allowed for each instance"
    )
    style.prepare(ax, xlabel=xlabel, ylabel="instances solved", title=title)
    counted = np.isfinite(contests.effort) & contests.played
    if not counted.any():
        return style.note(ax, NOTHING_SOLVED)
    weights = contests.played / contests.played.sum(axis=2, keepdims=True)
    left = start or axis_start(contests.effort.min(), limit, unit)
    # Best first, so that the legend has the order of the curves' ends.
    rows = sorted(range(len(names) - 1), key=lambda row: -scored.totals["solved"][row])
    rows = [len(names) - 1, *rows] if len(rows) > 1 else rows
    lines = []
    for row in rows:
        times, shares = contests.effort[row][counted[row]], weights[row][counted[row]]
        later = np.argsort(times)[(times <= left).sum() :]
        solved = np.concatenate([[shares[times <= left].sum()], shares[later], [0]]).cumsum()
        look = VIRTUAL_LINE if row == len(names) - 1 else style.line_style(row)
        lines += ax.step(np.concatenate([[left], times[later], [limit]]), solved, where="post", **look)
    ax.set(xscale="log" if limit >= 10 * left else "linear", xlim=(left, limit))
    if ax.get_xscale() == "log":
        plain_times(ax, "x", unit)
    if start is None:
        ax.set_ylim(0, None)
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    style.legend(ax, lines, short_names(ax, (names[row] for row in rows)))
    return ax


def plot_overlap(comparison: Comparison, *, ax: Axes | None = None, tolerance: float | None = None) -> Axes:
    """Plot how many instances are solved, with some seed, by exactly each group of strategies.

    With a `tolerance`, a group is the strategies that have the best result at most so much time after the
    first to reach it, and each seed counts for its share of the instance. It draws on `ax`, or on a new
    figure, and returns the axes.
    """
    names, groups = comparison.strategies, _groups(scored_of(comparison), tolerance)
    ax = style.axes(ax, len(names) + 8)
    unsolved = groups.pop((False,) * len(names), 0)
    most = _MOST_NARROW_GROUPS if style.is_narrow(ax) else _MOST_GROUPS
    largest = sorted(groups.items(), key=lambda group: -group[1])[:most]
    won = "solved" if tolerance is None else f"won, within {scored_of(comparison).unit.amount(tolerance)},"
    title = f"Instances {won} by exactly the marked strategies ({count(unsolved)} by none)"
    if len(groups) > len(largest):
        title += f".\nThe {len(largest)} largest of {len(groups):,} groups"
    style.prepare(ax, title=title)
    if not groups:
        return style.note(ax, NOTHING_SOLVED)
    # One Axes holds both parts: bars of height up to 1 above zero, and a row of dots for each name below.
    sizes = np.array([size for _, size in largest], float)
    bars = ax.bar(range(len(sizes)), sizes / sizes[0], width=0.6, color=style.colour(0))
    ax.bar_label(bars, list(map(count, sizes)), padding=2, fontsize=style.small(ax))
    heights, points = -0.15 * np.arange(1, len(names) + 1, dtype=float), style.row_points(ax, len(names) + 8)
    for column, (members, _) in enumerate(largest):
        marked = heights[list(members)]
        ax.plot([column] * len(heights), heights, "o", color=style.SHADE, markersize=0.85 * points, zorder=1)
        ax.plot(
            [column] * len(marked), marked, "o-", color=style.INK, markersize=0.85 * points, linewidth=1.2
        )
    style.label_rows(ax, heights, short_names(ax, names), points)
    ax.set(xticks=[], xlim=(-0.6, max(len(sizes), 6) - 0.4), ylim=(heights[-1] - 0.1, 1.2))
    ax.spines[["left", "bottom"]].set_visible(False)
    return ax


def _groups(scored: ScoredJobs, tolerance: float | None) -> dict[tuple[bool, ...], float]:
    """Return how many instances fall to each group, which has a flag for each strategy."""
    if tolerance is None:
        members = (scored.scores.solved[:-1] > 0).T
        shares = np.ones(len(members))
    else:
        require_number("tolerance", tolerance)
        played = scored.contests.played[-1]
        members = scored.contests.leaders(tolerance)[:-1, played].T
        shares = (played / played.sum(axis=1, keepdims=True))[played]
    groups: defaultdict[tuple[bool, ...], float] = defaultdict(float)
    for flags, share in zip(members.tolist(), shares, strict=True):
        groups[tuple(flags)] += share
    return groups
