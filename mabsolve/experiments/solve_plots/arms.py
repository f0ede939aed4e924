"""Plots of the arms of one strategy: when each was played, how much, and what it earned."""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from numpy.typing import NDArray

from mabsolve._support.validation import require_integer
from mabsolve.experiments import style
from mabsolve.experiments.analysis.numbers import count
from mabsolve.experiments.histories import History, Source, arms_and_rewards, at_level, pulls_of
from mabsolve.experiments.solve_plots import timeline
from mabsolve.experiments.solve_plots.inputs import Histories, alike, arm_names, check_rewards
from mabsolve.experiments.solve_plots.timeline import NO_RUNS, Along
from mabsolve.records.levels import Level

_MOST_BARS, _BLOCKS_OF_SEVERAL = 300, 60


def plot_choices(history: Histories, *, ax: Axes | None = None, x: Along = "run", level: Level = 0) -> Axes:
    """Show the arm of each run, a row for each arm, with the training phase shaded.

    Beyond 300 runs, a bar stands for a block of runs, and its height is the arm's share of the block. Of a
    list of solves, or a campaign of one strategy, it is the mean share in the solves that have not ended.

    `x` is the horizontal axis: "run", "work", "conflicts" or "seconds". `level` is as for `Result.summary`.
    """
    group, xlabel = alike(history, level), timeline.label_of(x)
    first, rows = group[0], len(group[0].arms)
    ax = style.prepare(style.axes(ax, rows), xlabel=xlabel, title="Arm chosen at each run")
    if not any(map(pulls_of, group)):
        return style.note(ax, NO_RUNS)
    if len(group) > 1:
        edges, shares = timeline.shares(group, x, _BLOCKS_OF_SEVERAL)
        style.set_title(ax, f"Arm chosen: its mean share over {len(group):,} solves")
    else:
        edges, shares = _blocks_of_runs(ax, first, x)
    for arm, share in enumerate(shares):
        floor = arm + 0.45
        ax.stairs(floor - 0.9 * share, edges, baseline=floor, fill=True, color=style.colour(arm))
    _arms_as_rows(ax, first)
    ax.grid(visible=False)
    ax.hlines(
        np.arange(rows, dtype=float) + 0.45, edges[0], edges[-1], color=style.INK, alpha=0.25, linewidth=0.6
    )
    timeline.lay_along(ax, x, edges[-1])
    if shade := timeline.shade_training(ax, group, x):
        _explain_training(ax, shade)
    return ax


def _blocks_of_runs(ax: Axes, history: History, x: Along) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    (arms, _), pulls, size = arms_and_rewards(history), pulls_of(history), len(history.arms)
    # Blocks hold whole rounds of the arms, so that a rotation shows as equal shares and not as stripes.
    block = 1 if len(arms) <= _MOST_BARS else size * max(2, math.ceil(len(arms) / (size * 100)))
    if block > 1:
        style.set_title(ax, f"Arm chosen: its share of each {block} runs")
    starts, spent = np.arange(0, len(arms), block, dtype=np.intp), timeline.lengths(pulls, x)
    totals = np.add.reduceat(spent, starts)
    shares = [np.add.reduceat(spent * (arms == arm), starts) for arm in range(size)]
    return timeline.edges(pulls, x)[[*starts, -1]], np.array(shares, float) / np.where(totals, totals, 1)


def plot_pulls(history: Histories, *, ax: Axes | None = None, x: Along = "run", level: Level = 0) -> Axes:
    """Show each arm's pulls, or what they spent, with its mean reward. Training is the grey part.

    Of a list of solves, or a campaign of one strategy, it shows the mean of a solve.

    `x` says what is counted: "run", "work", "conflicts" or "seconds". `level` is as for `Result.summary`.
    """
    group = alike(history, level)
    xlabel, rows = "Pulls" if x == "run" else timeline.label_of(x), range(len(group[0].arms))
    arms, rewards = map(np.concatenate, zip(*map(arms_and_rewards, group), strict=True))
    spent = np.concatenate([timeline.lengths(pulls_of(one), x) for one in group]) / len(group)
    title = f"{xlabel} of each arm" + f", the mean of {len(group):,} solves" * (len(group) > 1)
    ax = style.prepare(style.axes(ax, len(rows)), xlabel=xlabel, title=title)
    if not len(arms):
        return style.note(ax, NO_RUNS)
    check_rewards(ax, group)
    pulls, totals = np.bincount(arms, minlength=len(rows)), np.bincount(arms, spent, len(rows))
    trained = np.bincount(arms, spent * np.concatenate(list(map(timeline.in_training, group))), len(rows))
    if trained.any():
        _explain_training(ax, ax.barh(rows, trained, color=style.SHADE)[0])
    bars = ax.barh(rows, totals - trained, left=trained, color=[style.colour(arm) for arm in rows])
    amounts = [count(total) if x == "run" else f"{total / (totals.sum() or 1):.0%}" for total in totals]
    labels = [
        f"{amounts[arm]} (mean {rewards[arms == arm].mean():.3f})" if pulls[arm] else "0" for arm in rows
    ]
    ax.bar_label(bars, labels, padding=4, fontsize=style.row_points(ax, len(rows)), color=style.INK)
    _arms_as_rows(ax, group[0])
    ax.grid(visible=False, axis="y")
    ax.set_xlim(0, (2.0 if style.is_narrow(ax) else 1.4) * totals.max() or 1)
    timeline.mark_along(ax, x)
    return ax


def plot_rewards(
    history: Source, *, ax: Axes | None = None, window: int | None = None, x: Along = "run", level: Level = 0
) -> Axes:
    """Show each reward as a dot, and each arm's mean so far, or over its last `window` pulls, as a line.

    `x` is the horizontal axis: "run", "work", "conflicts" or "seconds". `level` is as for `Result.summary`.
    """
    if window is not None:
        require_integer("window", window)
    history, xlabel = at_level(history, level), timeline.label_of(x)
    (arms, rewards), pulls = arms_and_rewards(history), pulls_of(history)
    positions = timeline.positions(pulls, x)
    mean = "running mean" if window is None else f"mean of its last {window} pulls"
    ax = style.axes(ax, len(history.arms))
    style.prepare(ax, xlabel=xlabel, ylabel="Reward", title=f"Rewards, and each arm's {mean}")
    if not len(arms):
        return style.note(ax, NO_RUNS)
    check_rewards(ax, [history])
    sparseness, scale = min(1.0, math.sqrt(200 / len(arms))), 0.6 if style.is_narrow(ax) else 1.0
    dots: dict[str, Any] = {"s": scale * (4 + 10 * sparseness), "alpha": 0.1 + 0.4 * sparseness}
    handles: list[Artist] = []
    for arm in range(len(history.arms)):
        places, earned, look = positions[arms == arm], rewards[arms == arm], style.line_style(arm)
        look["linewidth"] *= scale
        ax.scatter(places, earned, color=style.colour(arm), linewidths=0, **dots)
        handles += ax.plot(places, _running_mean(earned, window), **look)
    timeline.lay_along(ax, x, timeline.edges(pulls, x)[-1])
    names = arm_names(ax, history)
    if shade := timeline.shade_training(ax, [history], x):
        handles.append(shade)
        names.append("training")
    style.legend(ax, handles, names)
    return ax


def _running_mean(values: NDArray[np.float64], window: int | None) -> NDArray[np.float64]:
    totals = np.concatenate(([0.0], values.cumsum()))
    ends = np.arange(1, len(totals), dtype=np.intp)
    starts = np.maximum(0, ends - (window or len(totals)))
    return np.asarray((totals[ends] - totals[starts]) / (ends - starts), dtype=np.float64)


def _explain_training(ax: Axes, training: Artist) -> None:
    """Beside the title, or, where that has no room, beside the label of the x axis."""
    place: dict[str, Any] = {"loc": "lower right", "bbox_to_anchor": (1, 1)}
    if style.is_narrow(ax):
        place = style.below(ax, 0.19) | {"handlelength": 1, "handletextpad": 0.4, "borderpad": 0}
    ax.legend([training], ["training"], frameon=False, fontsize=style.small(ax), borderaxespad=0, **place)


def _arms_as_rows(ax: Axes, history: History) -> None:
    names = arm_names(ax, history)
    style.label_rows(ax, range(len(names)), names, style.row_points(ax, len(names)))
    ax.set_ylim(len(names) - 0.5, -0.6)
