"""The plot of how a policy shared out the work."""

import numpy as np
from matplotlib.axes import Axes

from mabsolve._support.validation import require_integer
from mabsolve.experiments import style
from mabsolve.experiments.histories import pulls_of
from mabsolve.experiments.solve_plots import timeline
from mabsolve.experiments.solve_plots.inputs import Histories, alike, arm_names
from mabsolve.experiments.solve_plots.objective import plot_objective
from mabsolve.experiments.solve_plots.timeline import NO_RUNS, Along
from mabsolve.records.levels import Level


def plot_shares(
    history: Histories, *, ax: Axes | None = None, x: Along = "work", level: Level = 0, blocks: int = 24
) -> Axes:
    """Show each arm's share of the work as a solve goes on: for `auto`, that of each engine.

    Of a list of solves, or a campaign of one strategy, it shows the mean of those that have not ended.
    Without `ax`, the figure of one optimisation also has its best cost and proven bound, above the shares.

    `x` is what is shared: "run", "work", "conflicts" or "seconds". The axis is cut into so many `blocks`.
    `level` is as for `Result.summary`.
    """
    require_integer("blocks", blocks)
    wholes, xlabel = alike(history, None), timeline.label_of(x)
    group = alike(wholes, level)
    title = "Each arm's share" + f", the mean of {len(group):,} solves" * (len(group) > 1)
    # The axis of one group counts only its own runs, so the cost would not line up with it.
    is_whole = len(group) == 1 and len(group[0].runs) == len(wholes[0].runs)
    if ax is None and is_whole and any(getattr(run, "objective", None) is not None for run in group[0].runs):
        import matplotlib.pyplot as plt

        width, height = style.FIGURE_SIZE
        _, (above, ax) = plt.subplots(2, sharex=True, figsize=(width, 1.25 * height), layout="constrained")
        plot_objective(wholes[0], ax=above, x=x).set_xlabel("")
    shared = "runs" if x == "run" else x
    ax = style.prepare(ax, xlabel=xlabel, ylabel=f"Share of the {shared}", title=title)
    if not any(map(pulls_of, group)):
        return style.note(ax, NO_RUNS)
    edges, shares = timeline.shares(group, x, blocks)
    tops = np.cumsum(shares, axis=0, dtype=float)
    bands = [
        ax.stairs(top, edges, baseline=top - share, fill=True, color=style.colour(arm))
        for arm, (top, share) in enumerate(zip(tops, shares, strict=True))
    ]
    ax.set_ylim(0, 1)
    timeline.lay_along(ax, x, edges[-1])
    style.legend(ax, bands[::-1], arm_names(ax, group[0])[::-1])
    return ax
