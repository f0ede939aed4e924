"""Strategies: a `Bandit` over arms, the rewards that score its runs, and the named strategies.

A reward maps a `Run` to a number in [0, 1]. In the formulas, D(x) is the domain of x at the root of the run.
"""

from mabsolve.bandit.resolution import resolve
from mabsolve.bandit.rewards import (
    BoundProgress,
    DecisionFocus,
    ExploredSubtree,
    GapClosed,
    ObjectiveProgress,
    PrunedTreeSize,
    Ranked,
    RecentGain,
    RefutationRate,
    Rescaled,
    UnassignedRatio,
    Weighted,
)
from mabsolve.bandit.settings import Arm, Bandit
from mabsolve.bandit.strategies import STRATEGIES

__all__ = [
    "STRATEGIES",
    "Arm",
    "Bandit",
    "BoundProgress",
    "DecisionFocus",
    "ExploredSubtree",
    "GapClosed",
    "ObjectiveProgress",
    "PrunedTreeSize",
    "Ranked",
    "RecentGain",
    "RefutationRate",
    "Rescaled",
    "UnassignedRatio",
    "Weighted",
    "resolve",
]
