"""The histories that a plot is given, and their names."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

from matplotlib.axes import Axes

from mabsolve.experiments import style
from mabsolve.experiments.analysis.comparison import Comparison
from mabsolve.experiments.histories import History, Source, at_level, is_history
from mabsolve.experiments.reward_kinds import reward_kinds, warn_if_unlike
from mabsolve.records.levels import Level

Histories = Source | Iterable[Source] | Mapping[str, Source | Iterable[Source]] | Comparison
"""One history, one for each seed, or either of these for each named strategy; or a `Comparison`."""

_LONGEST_NAME = 44
_SETTING = re.compile(r"\w+=[^,()\[\]]+(?=[,)])")


def groups_of(histories: Any, level: Level = None) -> dict[str, list[History]]:
    if isinstance(histories, Comparison):
        histories = _results_of(histories)
    groups = {}
    for name, given in histories.items() if isinstance(histories, Mapping) else [("", histories)]:
        several = isinstance(given, Iterable) and not isinstance(given, str) and not is_history(given)
        group = [at_level(source, level) for source in (given if several else [given])]
        if not group:
            raise ValueError(f"nothing to plot for {name!r}" if name else "nothing to plot")
        groups[str(name)] = group
    if not groups:
        raise ValueError("nothing to plot")
    return groups


def alike(histories: Histories, level: Level) -> list[History]:
    """Return the histories of one strategy."""
    groups = groups_of(histories, level)
    if len(groups) > 1:
        advice = ": choose one with select(strategies=[...])" if isinstance(histories, Comparison) else ""
        raise ValueError(f"this plot shows one strategy, but got {', '.join(groups)}{advice}")
    (group,) = groups.values()
    if len({tuple(history.arms) for history in group}) > 1:
        raise ValueError("this plot shows one strategy, but these solves have different arms")
    return group


def _results_of(comparison: Comparison) -> dict[str, list[History]]:
    results: dict[str, list[History]] = {}
    for job in comparison.jobs:
        if job.strategy in comparison.strategies and (result := comparison.result(job)) is not None:
            results.setdefault(job.strategy, []).append(result)
    return results


def check_rewards(ax: Axes, histories: Iterable[History]) -> None:
    """Warn the caller of a plot if these rewards are unlike each other, or those drawn here before."""
    # They are kept on the title, which goes when the Axes are cleared.
    drawn = vars(ax.title).setdefault("_reward_kinds", set())
    drawn.update(*map(reward_kinds, histories))
    warn_if_unlike(drawn, "this plot", stacklevel=3)


def arm_names(ax: Axes, history: History) -> list[str]:
    """Return the arms' names, cut where they would squeeze the plot, and numbered if two are then alike."""
    longest = style.longest_name(ax, _LONGEST_NAME)

    def condensed(name: str) -> str:
        if len(name) > longest:
            # First go the settings that it shares with all the arms of its kind.
            kin = [other for other in history.arms if _SETTING.sub("", other) == _SETTING.sub("", name)]
            shared = set.intersection(*(set(_SETTING.findall(other)) for other in kin))
            name = _SETTING.sub(lambda setting: "…" if setting[0] in shared else setting[0], name)
            name = re.sub(r"(…, )+|(, …)+|\w+=(?=\w+\()", "", name)
        return name

    whole = list(map(condensed, history.arms))
    names = [style.shortened(name, longest) for name in whole]
    if len(set(names)) == len(names):
        return names
    return [f"{arm}: {style.shortened(name, longest - 4)}" for arm, name in enumerate(whole)]
