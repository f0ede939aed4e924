"""Plots of two strategies of a campaign, instance by instance. Either may be the "virtual best"."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from mabsolve.experiments import style
from mabsolve.experiments.analysis.axes import NOTHING_SOLVED, axis_start, plain_times, short_names
from mabsolve.experiments.analysis.comparison import Comparison, scored_of
from mabsolve.experiments.analysis.scored import VIRTUAL_BEST, ScoredJobs
from mabsolve.experiments.analysis.tables import seconds
from mabsolve.experiments.style import INK, colour, legend, literal, note, prepare


def plot_scatter(comparison: Comparison, first: str, second: str, *, ax: Axes | None = None) -> Axes:
    """Plot a point for each instance, at its mean times under the strategies named `first` and `second`.

    An unsolved instance lies at the time limit. Either name may be "virtual best". It draws on `ax`, or on a
    new figure, and returns the axes.
    """
    scored = scored_of(comparison)
    scores, limit = scored.scores, comparison.limits.seconds
    pair, ax = _rows(scored, first, second), style.axes(ax)
    first, second = map(literal, short_names(ax, (first, second)))
    prepare(ax, xlabel=f"{first} (s)", ylabel=f"{second} (s)")
    shown = scores.solved[pair].any(axis=0)
    if not shown.any():
        return note(ax, NOTHING_SOLVED)
    start, end = axis_start(scores.time[pair].min(), limit), limit * 1.4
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
    plain_times(ax, "xy")
    style.set_title(ax, f"Faster: {first} on {(x < y).sum():,},\n{second} on {(y < x).sum():,}")
    legend(ax, list(handles.values()), list(handles))
    return ax


def plot_advantage(comparison: Comparison, first: str, second: str, *, ax: Axes | None = None) -> Axes:
    """Plot the seconds by which `first` or `second` is ahead on each instance, sorted, as two areas.

    A strategy's time is that of its proof, or else of its best solution. The one with the worse result counts
    for the limit. Either name may be "virtual best". It draws on `ax`, or on a new figure, and returns the
    axes. After Audemard, Lecoutre and Prud'homme (CP 2023), figure 3.
    """
    scored = scored_of(comparison)
    contests, pair = scored.contests, _rows(scored, first, second)
    grades = contests.grade[pair]
    times = np.where(grades > grades.min(axis=0), comparison.limits.seconds, contests.reached[pair])
    shown = np.isfinite(grades).any(axis=(0, 2))
    title = f"{shown.sum():,} of {len(comparison.instances):,} instances have a result"
    ax = prepare(ax, xlabel="instances, sorted", ylabel="seconds ahead", title=title)
    if not shown.any():
        return note(ax, "Neither strategy has a result")
    played = contests.played[pair].any(axis=0)
    leads = ((times[1] - times[0]) * played).sum(axis=1) / played.sum(axis=1)
    leads = np.sort(leads[shown].round(9))[::-1]
    handles, labels = [], []
    for series, (name, sign) in enumerate(zip(short_names(ax, (first, second)), (1, -1), strict=True)):
        ahead = np.maximum(sign * leads, 0)
        handles.append(ax.stairs(ahead, fill=True, color=colour(series)))
        labels.append(f"{name}: {seconds(ahead.sum())} s, {ahead.sum() / (abs(leads).sum() or 1):.0%}")
    for edge in {(leads > 0).sum(), (leads >= 0).sum()}:  # The ties lie between these.
        ax.axvline(edge, color=INK, linewidth=0.8, linestyle="dotted")
    ax.set(xlim=(0, len(leads)), ylim=(0, None))
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    legend(ax, handles, labels)
    return ax


def _rows(scored: ScoredJobs, *names: str) -> list[int]:
    ours = scored.strategies
    return [len(ours) if name == VIRTUAL_BEST and name not in ours else scored.row(name) for name in names]
