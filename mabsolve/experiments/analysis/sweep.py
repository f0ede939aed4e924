"""The plot of a score against one setting of a strategy."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from mabsolve._support.validation import require_number
from mabsolve.experiments import style
from mabsolve.experiments.analysis.axes import VIRTUAL_LINE, short_names
from mabsolve.experiments.analysis.comparison import Comparison, scored_of
from mabsolve.experiments.analysis.contests import Floats
from mabsolve.experiments.analysis.scored import VIRTUAL_BEST, ScoredJobs
from mabsolve.experiments.analysis.scores import EFFORTS

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_LABELS = {
    "solved": "instances solved",
    "time": "cumulative time",
    "par2": "PAR2",
    "cop_score": "COP score",
    "primal_dual_integral": "primal-dual integral",
}


def plot_sweep(
    comparison: Comparison,
    setting: str,
    *,
    ax: Axes | None = None,
    measure: str = "solved",
    values: Mapping[str, float] | None = None,
    within: float | Iterable[float] | None = None,
) -> Axes:
    """Plot a score against one setting of a strategy, with the virtual best of the sweep. Return the axes.

    Args:
        comparison: The results, with a strategy for each value of the setting.
        setting: The setting's name. A strategy takes part if its name holds "SETTING=NUMBER", and those whose
            names are otherwise alike make one line.
        ax: The axes to draw on, or None for a new figure.
        measure: Any score of `Comparison.scores`.
        values: The setting of each strategy by name, for names that do not hold it.
        within: Draw the instances solved within each of these times, in the comparison's unit.
    """
    lines = _lines_by_name(comparison, setting) if values is None else _one_line(setting, values)
    swept = [name for points in lines.values() for _, name in points]
    # It contains every other name, so it equals none of them.
    best_name = " ".join((VIRTUAL_BEST, "of", *scored_of(comparison).runners, *comparison.strategies))
    comparison = comparison.with_virtual_best(best_name, swept)
    scored = scored_of(comparison)
    curves = _curves(scored, measure, within)
    ylabel = _LABELS.get(measure, measure.replace("_", " "))
    ylabel = scored.unit.label(ylabel) if measure in EFFORTS else ylabel
    title = f"Over {len(comparison.instances):,} instances"
    ax = style.prepare(ax, xlabel=style.literal(setting), ylabel=ylabel, title=title)
    if not comparison.instances:
        return style.note(ax, "No instance has a job of every strategy")
    handles: list[Artist] = []
    names = []
    for line, points in lines.items():
        for curve, totals in curves.items():
            heights = [totals[scored.row(name)] for _, name in points]
            look = style.line_style(len(handles))
            handles += ax.plot([value for value, _ in points], heights, marker="o", markersize=4, **look)
            names.append(", ".join(filter(None, (line, curve))) or "each value")
    if len(curves) == 1:
        (totals,) = curves.values()
        handles.append(ax.axhline(totals[scored.row(best_name)], **VIRTUAL_LINE))
        names.append(VIRTUAL_BEST)
    _values_along(ax, sorted({value for points in lines.values() for value, _ in points}))
    style.legend(ax, handles, short_names(ax, names))
    return ax


def _lines_by_name(comparison: Comparison, setting: str) -> dict[str, list[tuple[float, str]]]:
    pattern = re.compile(rf"(?<!\w){re.escape(setting)} ?= ?({_NUMBER})")
    lines = defaultdict(list)
    for name in comparison.strategies:
        if found := pattern.search(name):
            rest = f"{name[: found.start()]}{name[found.end() :].lstrip(', ')}".strip(", ")
            lines[rest].append((float(found[1]), name))
    if not lines:
        raise ValueError(f"no strategy has '{setting}=NUMBER' in its name: name them so, or give values=")
    return {rest: sorted(points) for rest, points in lines.items()}


def _one_line(setting: str, values: Mapping[str, float]) -> dict[str, list[tuple[float, str]]]:
    if not isinstance(values, Mapping) or not values:
        raise ValueError(f"values must be a dict from strategies' names to their {setting}, not {values!r}")
    for name, value in values.items():
        require_number(f"values[{name!r}]", value, -np.inf)
    return {"": sorted((float(value), name) for name, value in values.items())}


def _curves(scored: ScoredJobs, measure: str, within: float | Iterable[float] | None) -> dict[str, Floats]:
    """Return the totals of all the strategies, for each curve to draw."""
    if measure not in scored.totals:
        raise ValueError(f"measure must be one of {', '.join(scored.totals)}, not {measure!r}")
    if within is None:
        return {"": scored.totals[measure]}
    if measure != "solved":
        raise ValueError(f"within counts solved instances, so it cannot go with measure={measure!r}")
    contests, curves = scored.contests, {}
    for most in within if isinstance(within, Iterable) else [within]:
        require_number("within", most, 0, scored.limit, above=True)
        curves[f"within {scored.unit.amount(most)}"] = contests.mean(contests.effort <= most).sum(axis=1)
    if not curves:
        raise ValueError("within: there are no times")
    return curves


def _values_along(ax: Axes, values: list[float]) -> None:
    """Put a tick at each of a few values, on a logarithmic axis if they span orders of magnitude."""
    sizes = [abs(value) for value in values if value]
    if sizes and max(sizes) >= 100 * min(sizes):
        if values[0] > 0:
            ax.set_xscale("log")
        else:
            ax.set_xscale("symlog", linthresh=min(sizes))
        ax.minorticks_off()
    if len(values) <= 10:
        ax.set_xticks(values, [f"{value:g}" for value in values])
