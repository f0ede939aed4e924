"""Strategies: arms, rewards, and the named settings of the papers."""

from mabsolve.bandit.resolution import resolve
from mabsolve.bandit.rewards import (
    BoundProgress,
    DecisionFocus,
    ExploredSubtree,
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
