"""Bandit policies, which pick the arm of each run from the rewards so far.

In the formulas there are K arms, and after t runs arm i has n_i pulls and the mean reward m_i. A policy knows
only the arms' indexes and rewards in [0, 1], unless it asks for more. Those here choose among the arms that
are awake.
"""

from mabsolve.policies.base import Policy
from mabsolve.policies.contextual import LinUCB
from mabsolve.policies.costed import EqualWork, RewardPerWork
from mabsolve.policies.index import IndexPolicy
from mabsolve.policies.predicted import PredictedShares
from mabsolve.policies.randomised import EXP3, EpsilonGreedy, Thompson, UniformRandom
from mabsolve.policies.scheduled import Rotation, SingleTournament
from mabsolve.policies.shares import AdaptiveShares
from mabsolve.policies.situation import Features, Situation, Structure
from mabsolve.policies.ucb import MOSS, UCB1, DiscountedUCB, SlidingWindowUCB

__all__ = [
    "EXP3",
    "MOSS",
    "UCB1",
    "AdaptiveShares",
    "DiscountedUCB",
    "EpsilonGreedy",
    "EqualWork",
    "Features",
    "IndexPolicy",
    "LinUCB",
    "Policy",
    "PredictedShares",
    "RewardPerWork",
    "Rotation",
    "SingleTournament",
    "Situation",
    "SlidingWindowUCB",
    "Structure",
    "Thompson",
    "UniformRandom",
]
