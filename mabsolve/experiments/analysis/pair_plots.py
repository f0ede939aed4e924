"""Plots that set the strategies of a campaign against each other, two at a time."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator

from mabsolve.experiments import style
from mabsolve.experiments.analysis.axes import NOTHING_SOLVED, axis_start, plain_times, short_names
from mabsolve.experiments.analysis.comparison import Comparison, scored_of
from mabsolve.experiments.analysis.scored import VIRTUAL_BEST, Measure, ScoredJobs
from mabsolve.experiments.analysis.scores import LESS_IS_BETTER
from mabsolve.experiments.style import INK, colour, legend, literal, note, prepare


def plot_scatter(comparison: Comparison, first: str, second: str, *, ax: Axes | None = None) -> Axes:
    """Plot a point for each instance, at its mean times under the strategies named `first` and `second`.

    An unsolved instance lies at the limit. Either name may be "virtual best". It draws on `ax`, or on a
    new figure, and returns the axes.
    """
    scored = scored_of(comparison)
    scores, limit, unit = scored.scores, scored.limit, scored.unit
    pair, ax = _rows(scored, first, second), style.axes(ax)
    first, second = map(literal, short_names(ax, (first, second)))
    prepare(ax, xlabel=unit.label(first), ylabel=unit.label(second))
    shown = scores.solved[pair].any(axis=0)
    if not shown.any():
        return note(ax, NOTHING_SOLVED)
    times = scored.contests.mean(np.nan_to_num(scored.contests.effort, posinf=limit))[pair]
    start, end = axis_start(times.min(), limit, unit), limit * 1.4
    x, y = np.maximum(times.round(9), start)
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
    plain_times(ax, "xy", unit)
    style.set_title(ax, f"Faster: {first} on {(x < y).sum():,},\n{second} on {(y < x).sum():,}")
    legend(ax, list(handles.values()), list(handles))
    return ax


def plot_advantage(comparison: Comparison, first: str, second: str, *, ax: Axes | None = None) -> Axes:
    """Plot the time by which `first` or `second` is ahead on each instance, sorted, as two areas.

    A strategy's time is that of its proof, or else of its best solution. The one with the worse result counts
    for the limit. Either name may be "virtual best". It draws on `ax`, or on a new figure, and returns the
    axes. After Audemard, Lecoutre and Prud'homme (CP 2023), figure 3.
    """
    scored = scored_of(comparison)
    contests, pair, unit = scored.contests, _rows(scored, first, second), scored.unit
    grades = contests.grade[pair]
    times = np.where(grades > grades.min(axis=0), scored.rules.horizons[:, None], contests.reached[pair])
    shown = np.isfinite(grades).any(axis=(0, 2))
    title = f"{shown.sum():,} of {len(comparison.instances):,} instances have a result"
    ax = prepare(ax, xlabel="instances, sorted", ylabel=f"{comparison.unit} ahead", title=title)
    if not shown.any():
        return note(ax, "Neither strategy has a result")
    played = contests.played[pair].any(axis=0)
    leads = ((times[1] - times[0]) * played).sum(axis=1) / played.sum(axis=1)
    leads = np.sort(leads[shown].round(9))[::-1]
    handles, labels = [], []
    for series, (name, sign) in enumerate(zip(short_names(ax, (first, second)), (1, -1), strict=True)):
        ahead = np.maximum(sign * leads, 0)
        handles.append(ax.stairs(ahead, fill=True, color=colour(series)))
        labels.append(
            f"{name}: {unit.show(ahead.sum())} {unit.symbol}, {ahead.sum() / (abs(leads).sum() or 1):.0%}"
        )
    for edge in {(leads > 0).sum(), (leads >= 0).sum()}:  # The ties lie between these.
        ax.axvline(edge, color=INK, linewidth=0.8, linestyle="dotted")
    ax.set(xlim=(0, len(leads)), ylim=(0, None))
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    legend(ax, handles, labels)
    return ax


def plot_ratios(
    comparison: Comparison,
    measure: Measure = "geometric_mean",
    *,
    ax: Axes | None = None,
    against: str | None = None,
) -> Axes:
    """Plot each strategy's score over that of another, with its 95% interval, and return the axes.

    A dot is filled where the adjusted p is below 0.05. `Comparison.ratios` explains `measure` and `against`.
    """
    rows = comparison.ratios(measure, against=against)
    ax = style.axes(ax, 2 * len(rows))
    if not rows:
        return note(prepare(ax), "A ratio needs two strategies, and an instance that both have run")
    (base,), better = short_names(ax, [rows[0].against]), "less" if measure in LESS_IS_BETTER else "more"
    title = f"{measure.replace('_', ' ').capitalize()} ({comparison.unit}), over that of {literal(base)}"
    prepare(ax, xlabel=f"ratio, and its 95% interval: {better} is better", title=title)
    for height, row in enumerate(rows):
        ax.hlines(height, *row.interval, color=colour(0))
        face = colour(0) if row.adjusted_p_value < 0.05 else "white"
        ax.plot(row.ratio, height, "o", color=colour(0), markerfacecolor=face)
    ax.axvline(1, color=INK, linewidth=0.8)
    ax.set_xscale("log")
    low, high = ax.get_xlim()
    ax.xaxis.set_major_locator(MaxNLocator(6) if high < 4 * low else LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.xaxis.set_minor_locator(NullLocator())
    names = short_names(ax, (row.strategy for row in rows))
    style.label_rows(ax, range(len(rows)), names, style.row_points(ax, len(rows)))
    ax.set_ylim(len(rows) - 0.5, -0.5)
    return ax


def _rows(scored: ScoredJobs, *names: str) -> list[int]:
    ours = scored.strategies
    return [len(ours) if name == VIRTUAL_BEST and name not in ours else scored.row(name) for name in names]
