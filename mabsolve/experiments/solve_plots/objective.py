"""The plot of the best cost and the proven bound."""

from itertools import compress
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from mabsolve._support.validation import require_integer
from mabsolve.experiments import style
from mabsolve.experiments.histories import History, new_bests
from mabsolve.experiments.solve_plots import timeline
from mabsolve.experiments.solve_plots.inputs import Histories, groups_of
from mabsolve.experiments.solve_plots.timeline import Along

_REACH = 5
_BOUND: dict[str, Any] = {"linewidth": 0.9, "linestyle": (0, (1, 1)), "drawstyle": "steps-post"}


def plot_objective(
    results: Histories, *, ax: Axes | None = None, term: int = 0, x: Along = "seconds"
) -> Axes:
    """Show the best objective value and the proven bound: of one result, a list, or a dict of either.

    Of a lexicographic objective it shows the given `term`. A star marks a proof of optimality.

    `x` is the horizontal axis: "run", "work", "conflicts" or "seconds".
    """
    require_integer("term", term, 0)
    xlabel = timeline.label_of(x)
    groups = {name: [_solved(each, x) for each in group] for name, group in groups_of(results).items()}
    costs = [step.objective for group in groups.values() for result in group for step in result.improvements]
    terms = [len(cost) if isinstance(cost, tuple) else 1 for cost in costs]
    if terms:
        require_integer("term", term, 0, min(terms) - 1)
    ylabel = f"Objective, term {term}" if max(terms, default=1) > 1 else "Objective"
    title = f"Best objective value over {'time' if x == 'seconds' else 'the solve'}"
    ax = style.prepare(ax, xlabel=xlabel, ylabel=ylabel, title=title)
    if not costs:
        return style.note(ax, "No objective value: there is no objective, or no solution was found")
    handles: list[Artist] = []
    names, bounded = [], False
    for series, (name, group) in enumerate(groups.items()):
        for result in group:
            bounded |= _draw_bound(ax, result, x, series)
            line = _draw_costs(ax, result, x, term, series)
        handles.append(line)
        label = name or "best cost"
        names.append(label if any(result.improvements for result in group) else f"{label} (no solution)")
    ax.set_xlim(left=-0.5 if x == "run" else 0)
    timeline.mark_along(ax, x)
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
    if bounded:
        handles.append(Line2D([], [], color=style.INK, **_BOUND))
        names.append("proven bound")
    if bounded or "" not in groups:
        style.legend(ax, handles, names)
    return ax


def _solved(history: History, x: Along) -> Any:
    result: Any = getattr(history, "result", history)
    if not hasattr(result, "improvements"):
        raise TypeError(f"only a solve has an objective, not a {type(history).__name__}")
    if x != "seconds" and result.improvements and not result.runs:
        raise ValueError("another solver's result has no runs: its only axis is x='seconds'")
    return result


def _end(result: Any, x: Along) -> float:
    return float(result.seconds if x == "seconds" else timeline.positions(result.runs, x)[-1])


def _draw_costs(ax: Axes, result: Any, x: Along, term: int, series: int) -> Artist:
    steps = result.improvements
    if x != "seconds":
        ends = zip(timeline.positions(result.runs, x), result.runs, strict=True)
        steps = [(end, run.objective) for end, run in compress(ends, new_bests(result.runs))]
    places = [place for place, _ in steps]
    values = [float(cost[term] if isinstance(cost, tuple) else cost) for _, cost in steps]
    if values:
        places.append(_end(result, x))
        values.append(values[-1])
        if len(values) <= 100:
            ax.plot(places[:-1], values[:-1], ".", color=style.colour(series))
        if result.complete:
            ax.plot(places[-1], values[-1], "*", color=style.colour(series), markersize=12)
    return ax.plot(places, values, drawstyle="steps-post", **style.line_style(series))[0]


def _draw_bound(ax: Axes, result: Any, x: Along, series: int) -> bool:
    ends = zip(timeline.positions(result.runs, x), result.runs, strict=True)
    steps = [(end, float(run.bound)) for end, run in ends if run.bound is not None]
    if not steps:
        return False
    steps.append((_end(result, x), steps[-1][1]))
    places, bounds = zip(*steps, strict=True)
    ax.add_artist(Line2D(places, bounds, color=style.colour(series), **_BOUND))
    # An early bound may be a domain's far end, which would flatten all else if it stretched the view.
    last, first_cost = bounds[-1], result.improvements[0].objective if result.improvements else bounds[-1]
    reach = _REACH * max(1, abs(first_cost - last))
    ax.update_datalim([(place, bound) for place, bound in steps if abs(bound - last) <= reach])
    return True
