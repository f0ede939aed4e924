"""Cumulative regret, estimated from the runs that were played or measured on every arm."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from mabsolve.experiments.histories import History, Source, arms_and_rewards, at_level, table_of
from mabsolve.experiments.reward_kinds import reward_kinds, warn_if_unlike
from mabsolve.records.levels import Level

Against = Literal["best arm", "best of each run"]


def estimated_regret(history: Source, *, level: Level = 0) -> NDArray[np.float64]:
    """Return, after each run, the sum so far of (best observed mean − observed mean of the arm played).

    It is only an estimate: each mean comes from other runs, with other cutoffs and other nogoods. `level`
    is as for `Result.summary`: by default, the regret is that of the outermost policy.
    """
    return estimated_curve(_checked(history, level))


def measured_regret(
    history: History, *, against: Against = "best arm", level: Level = 0
) -> NDArray[np.float64]:
    """Return the regret after each run, against the rewards r_t(i) that every arm i really obtained.

    Against the "best arm" it is max_i Σ_t r_t(i) − Σ_t r_t(played), as in the MAB-CHS paper, and is negative
    where switching beat every single arm. Against the "best of each run" it is
    Σ_t (max_i r_t(i) − r_t(played)). `level` is as for `Result.summary`.
    """
    require_against(against)
    return measured_curve(_checked(history, level), against)


def estimated_curve(history: History) -> NDArray[np.float64]:
    arms, rewards = arms_and_rewards(history)
    if not len(arms):
        return rewards
    means = np.bincount(arms, rewards)[arms] / np.bincount(arms)[arms]
    return np.cumsum(means.max() - means, dtype=np.float64)


def measured_curve(history: History, against: Against) -> NDArray[np.float64]:
    arms, _ = arms_and_rewards(history)
    rows = table_of(history)
    if rows is None:
        raise TypeError(
            "measured regret needs the reward of every arm at each run: call measure() in place of solve()"
        )
    table = np.array(rows, dtype=np.float64).reshape(len(history.runs), len(history.arms))[: len(arms)]
    # The played arm's reward comes from the table too, so that one that reads the clock is on equal terms.
    gaps = table - np.take_along_axis(table, arms[:, None], axis=1)
    regret = gaps.cumsum(axis=0).max(axis=1) if against == "best arm" else gaps.max(axis=1).cumsum()
    return np.asarray(regret, dtype=np.float64)


def require_against(against: str) -> None:
    if against not in ("best arm", "best of each run"):
        raise ValueError(f"against must be 'best arm' or 'best of each run', not {against!r}")


def _checked(source: Source, level: Level) -> History:
    history = at_level(source, level)
    warn_if_unlike(reward_kinds(history), "this regret", stacklevel=3)
    return history
