"""What the plots of a campaign share."""

from collections.abc import Iterable
from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from mabsolve.experiments import style
from mabsolve.experiments.analysis.numbers import prefixed
from mabsolve.experiments.analysis.units import Unit

NOTHING_SOLVED = "No instance was solved"
VIRTUAL_LINE: dict[str, Any] = {"color": "#999999", "linewidth": 1.0}

_LONGEST_NAME = 36


def axis_start(fastest: float, limit: float, unit: Unit) -> float:
    """A time axis spans at least a factor of 20, so that it has several labels."""
    return min(max(fastest, unit.least) / 1.4, limit / 20)


def plain_times(ax: Axes, axes: str, unit: Unit) -> None:
    for letter in axes:
        axis = ax.xaxis if letter == "x" else ax.yaxis
        low, high = axis.get_view_interval()
        if high < (100 if style.is_narrow(ax) else 1000) * low:
            axis.set_major_locator(LogLocator(subs=(1, 3)))
        axis.set_major_formatter(
            FuncFormatter(
                lambda value, _: f"{value:g}" if unit.name == "seconds" or value < 1 else prefixed(value)
            )
        )
        axis.set_minor_locator(NullLocator())  # Minor ticks are slow to draw.


def short_names(ax: Axes, names: Iterable[str]) -> list[str]:
    """Cut long names, though not so far that two become alike."""
    whole = list(names)
    for longest in (style.longest_name(ax, _LONGEST_NAME), _LONGEST_NAME):
        short = [style.shortened(name, longest) for name in whole]
        if len(set(short)) == len(set(whole)):
            return short
    return whole
