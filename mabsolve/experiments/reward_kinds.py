"""Which rewards a history holds, since sums and plots that mix unlike rewards mean little."""

import warnings
from collections import defaultdict
from collections.abc import Sequence

from mabsolve.bandit import DecisionFocus, ExploredSubtree, PrunedTreeSize, UnassignedRatio
from mabsolve.experiments.histories import History
from mabsolve.records.result import Run

# These depend on the run alone, so they can be recognised by working them out again.
_PLAIN = {repr(kind()): kind() for kind in (UnassignedRatio, PrunedTreeSize, ExploredSubtree, DecisionFocus)}
_OTHER = "another reward"


def reward_kinds(history: History) -> set[str]:
    """Return the rewards' names: those that a Measurement states, or else what the runs give away."""
    if stated := getattr(history, "rewards", ()):
        return set(stated)
    runs = [run for run in history.runs if isinstance(run, Run)]
    if (kinds := _recognised(runs)) != {_OTHER}:
        return kinds
    by_arm = defaultdict(list)  # Each group of arms may have its own.
    for run in runs:
        by_arm[run.arm].append(run)
    return set().union(*map(_recognised, by_arm.values()))


def warn_if_unlike(kinds: set[str], place: str, stacklevel: int) -> None:
    if not kinds <= {*_PLAIN, _OTHER}:  # It may be one of those that were stated.
        kinds = kinds - {_OTHER}
    if len(kinds) > 1:
        message = f"{place} mixes unlike rewards, whose values do not compare: {', '.join(sorted(kinds))}"
        warnings.warn(message, stacklevel=stacklevel + 1)


def _recognised(runs: Sequence[Run]) -> set[str]:
    fitting = [
        name for name, reward in _PLAIN.items() if all(abs(reward(run) - run.reward) < 1e-9 for run in runs)
    ]
    if not fitting:
        return {_OTHER}
    # Any reward may agree with another on 0, on 1, and once by chance.
    telling = {run.reward for run in runs} - {0.0, 1.0}
    return set(fitting) if len(fitting) == 1 and len(telling) > 1 else set()
