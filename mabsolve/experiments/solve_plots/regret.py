"""The plot of cumulative regret."""

from typing import Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch
from numpy.typing import NDArray

from mabsolve.experiments import style
from mabsolve.experiments.histories import History, pulls_of, table_of
from mabsolve.experiments.regret import Against, estimated_curve, measured_curve, require_against
from mabsolve.experiments.simulation import Simulation
from mabsolve.experiments.solve_plots import timeline
from mabsolve.experiments.solve_plots.inputs import Histories, check_rewards, groups_of
from mabsolve.experiments.solve_plots.timeline import NO_RUNS, Along
from mabsolve.records.levels import Level

_Curve = tuple[NDArray[np.float64], NDArray[np.float64]]
"""Where each run ends, and the regret there."""


def plot_regret(
    histories: Histories,
    *,
    ax: Axes | None = None,
    kind: Literal["estimated", "measured"] | None = None,
    against: Against = "best arm",
    x: Along = "run",
    level: Level = 0,
) -> Axes:
    """Show cumulative regret: of one history, of a list over seeds, or of a dict of either by strategy.

    Regret is measured if every history has the rewards of all arms, and otherwise estimated, unless `kind`
    says which. Over seeds, the line is the mean and the band one standard deviation. The band stops where
    the shortest solve did; the line goes on, thinner, at the mean pace of the solves still running.

    `kind` is "measured" or "estimated", and `against` is as for `measured_regret`. `x` is the horizontal
    axis: "run", "work", "conflicts" or "seconds". `level` is as for `Result.summary`.
    """
    groups, xlabel = groups_of(histories, level), timeline.label_of(x)
    everything = [history for group in groups.values() for history in group]
    require_against(against)
    if kind is None:
        measured = against != "best arm" or all(table_of(history) is not None for history in everything)
        kind = "measured" if measured else "estimated"
    rival = _rival(kind, against)
    is_simulated = kind == "measured" and all(isinstance(history, Simulation) for history in everything)
    adjective = "simulated" if is_simulated else kind

    def curve(history: History) -> _Curve:
        regret = measured_curve(history, against) if kind == "measured" else estimated_curve(history)
        return timeline.positions(pulls_of(history), x), regret

    curves = [list(map(curve, group)) for group in groups.values()]
    ax = style.prepare(
        ax,
        xlabel=xlabel,
        ylabel=f"Cumulative {adjective} regret",
        title=f"{adjective.capitalize()} regret, against {rival}",
    )
    if not any(map(pulls_of, everything)):
        return style.note(ax, NO_RUNS)
    check_rewards(ax, everything)
    ax.axhline(0, color=style.INK, linewidth=0.6)
    handles = [_draw_mean(ax, group, series) for series, group in enumerate(curves)]
    names = [name or "mean" for name in groups]
    timeline.lay_along(ax, x, max(timeline.edges(pulls_of(history), x)[-1] for history in everything))
    if len(everything) > len(groups):
        sizes = {len(group) for group in groups.values()}
        handles.append(Patch(color=style.INK, alpha=0.18, linewidth=0))
        names.append(f"± 1 s.d., {min(sizes)} seeds" if len(sizes) == 1 else "± 1 s.d. over seeds")
    if len(everything) > 1 or "" not in groups:
        style.legend(ax, handles, names)
    if timeline.shade_training(ax, everything, x):
        ax.annotate(
            "training",
            (0, 1),
            xycoords="axes fraction",
            xytext=(3, -3),
            textcoords="offset points",
            va="top",
            fontsize=style.small(ax),
            color=style.INK,
        )
    return ax


def _rival(kind: str, against: Against) -> str:
    if kind == "measured":
        return "the best single arm" if against == "best arm" else "the best arm of each run"
    if kind != "estimated":
        raise ValueError(f"kind must be 'estimated' or 'measured', not {kind!r}")
    if against != "best arm":
        raise ValueError(f"only measured regret can be against the {against}")
    return "the best observed mean"


def _draw_mean(ax: Axes, curves: list[_Curve], series: int) -> Artist:
    curves = [curve for curve in curves if len(curve[0])]
    look = style.line_style(series)
    if not curves:
        return ax.plot([], [], **look)[0]
    grid = np.unique(np.concatenate([ends for ends, _ in curves]))
    # Each solve's regret holds from the end of one run to the end of the next.
    totals = np.array(
        [np.append(0.0, regret)[ends.searchsorted(grid, "right")] for ends, regret in curves], float
    )
    running = np.array([grid <= ends.max() for ends, _ in curves], bool)
    # Averaging the steps, not the totals, keeps the line from jumping where a solve ends.
    mean = (np.diff(totals, prepend=0.0).sum(axis=0) / running.sum(axis=0)).cumsum()
    shortest = running.all(axis=0).sum()
    common, middle = grid[:shortest], mean[:shortest]
    line = ax.plot(common, middle, marker="." if shortest == 1 else None, **look)[0]
    if len(curves) > 1:
        spread = totals[:, :shortest].std(axis=0, ddof=1)
        ax.fill_between(
            common, middle - spread, middle + spread, color=look["color"], alpha=0.18, linewidth=0
        )
    if len(grid) > shortest:
        look["linewidth"] = 0.8
        ax.plot(grid[shortest - 1 :], mean[shortest - 1 :], **look)
    return line
