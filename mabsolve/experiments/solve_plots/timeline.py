"""The x axis of a solve: its runs, work, conflicts or seconds."""

import math
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, MaxNLocator
from numpy.typing import NDArray

from mabsolve.experiments import style
from mabsolve.experiments.histories import History, arms_and_rewards, pulls_of

Along = Literal["run", "work", "conflicts", "seconds"]

NO_RUNS = "No runs: the solve ended before it had made a whole run"


def label_of(x: Along) -> str:
    if x not in ("run", "work", "conflicts", "seconds"):
        raise ValueError(f"x must be 'run', 'work', 'conflicts' or 'seconds', not {x!r}")
    return x.capitalize()


def lengths(runs: Sequence[Any], x: Along) -> NDArray[np.float64]:
    if x == "run":
        return np.ones(len(runs))
    if runs and not hasattr(runs[0], x):
        raise ValueError(f"a simulation has no {x}: its only axis is x='run'")
    return np.array([getattr(run, x) for run in runs], dtype=np.float64)


def edges(runs: Sequence[Any], x: Along) -> NDArray[np.float64]:
    """Return where the first run starts, then where each ends."""
    spent = lengths(runs, x)
    if x == "seconds" and runs:  # On the solve's clock, which also runs before and between runs.
        # The runs of several workers are recorded a little out of order.
        return np.maximum.accumulate([runs[0].elapsed - spent[0], *(run.elapsed for run in runs)])
    return np.cumsum([-0.5 if x == "run" else 0.0, *spent], dtype=np.float64)


def positions(runs: Sequence[Any], x: Along) -> NDArray[np.float64]:
    """Return where each run's outcome is drawn: at its number, or at its end."""
    return edges(runs, x)[1:] - (0.5 if x == "run" else 0.0)


def shares(
    histories: Sequence[History], x: Along, most_blocks: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the edges of some blocks of the axis, and each arm's share of each, by arm.

    Of several solves, it is the mean share in those that have not ended.
    """
    ends = [edges(pulls_of(history), x) for history in histories]
    start, end = min(own[0] for own in ends), max(own[-1] for own in ends)
    if x == "run":
        grid = np.append(np.arange(start, end, math.ceil((end - start) / most_blocks), dtype=float), end)
    else:
        grid = np.linspace(start, end, most_blocks + 1)
    total = np.zeros((len(histories[0].arms), len(grid) - 1))
    for history, own in zip(histories, ends, strict=True):
        played = arms_and_rewards(history)[0] == np.arange(len(total), dtype=np.int64)[:, None]
        so_far = np.cumsum(played * lengths(pulls_of(history), x), axis=1, dtype=float)
        spent = np.diff([np.interp(grid, own, [0, *row]) for row in so_far])
        total += spent / np.where(spent.any(axis=0), spent.sum(axis=0), 1)
    return grid, total / np.where(total.any(axis=0), total.sum(axis=0), 1)


def lay_along(ax: Axes, x: Along, end: float) -> None:
    # Another solve may already be drawn on these Axes.
    ax.set_xlim(-0.5 if x == "run" else 0, max(end, ax.dataLim.x1) or 1)
    mark_along(ax, x)


def mark_along(ax: Axes, x: Along) -> None:
    bins: Any = 4 if style.is_narrow(ax) else "auto"
    ax.xaxis.set_major_locator(MaxNLocator(bins, integer=x != "seconds", steps=[1, 2, 5, 10], min_n_ticks=1))
    if x in ("work", "conflicts"):
        ax.xaxis.set_major_formatter(EngFormatter(sep=""))


def in_training(history: History) -> NDArray[np.bool_]:
    return np.array([run.phase == "training" for run in pulls_of(history)], dtype=np.bool_)


def training_spans(history: History, x: Along) -> list[tuple[float, float]]:
    """There may be several, since a group of arms trains only when it is chosen."""
    changes = np.flatnonzero(np.diff(in_training(history), prepend=False, append=False))
    return [(start, end) for start, end in edges(pulls_of(history), x)[changes].reshape(-1, 2).tolist()]


def shade_training(ax: Axes, histories: Sequence[History], x: Along) -> Artist | None:
    """Shade it only if it lies alike in all the solves."""
    spans, *others = {tuple(training_spans(history, x)) for history in histories}
    if others:
        return None
    shades = [ax.axvspan(*span, color=style.SHADE, linewidth=0, zorder=0) for span in spans]
    return shades[0] if shades else None
