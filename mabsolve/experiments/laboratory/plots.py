"""The plot of what each arm earns against what it costs."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import EngFormatter, LogLocator, MaxNLocator, NullLocator

from mabsolve.experiments import style
from mabsolve.experiments.analysis.axes import short_names
from mabsolve.experiments.laboratory.recording import Recording

_MARKERS = "os^Dv"


def plot_reward_against_cost(recording: Recording, reward: Any = None, *, ax: Axes | None = None) -> Axes:
    """Plot each arm's mean reward against the work that it needs alone, and return the axes.

    If the reward predicts the cost, the points fall from left to right. `reward` is as for
    `Recording.reward_against_cost`, which has the figures.
    """
    if not isinstance(recording, Recording):
        raise TypeError(f"expected a Recording, as record() returns, not {type(recording).__name__}")
    rows = recording.reward_against_cost(reward)
    ax = style.prepare(
        style.axes(ax, len(rows)),
        xlabel="Mean reward",
        ylabel="Work alone (geometric mean)",
        title="Does a higher reward mean less work?",
    )
    played = [(arm, row) for arm, row in enumerate(rows) if row["mean_reward"] is not None]
    if not played:
        return style.note(ax, "No arm made a run")
    points = [
        ax.scatter(
            row["mean_reward"], row["work_alone"], 45, style.colour(arm), marker=_MARKERS[arm % len(_MARKERS)]
        )
        for arm, row in played
    ]
    ax.set_yscale("log")
    low, high = ax.get_ylim()
    ax.yaxis.set_major_locator(MaxNLocator(6) if high < 5 * low else LogLocator(subs=(1, 2, 5)))
    ax.yaxis.set_major_formatter(EngFormatter(sep=""))
    ax.yaxis.set_minor_locator(NullLocator())
    style.legend(ax, points, short_names(ax, (row["arm"] for _, row in played)))
    return ax
