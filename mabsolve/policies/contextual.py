"""A policy that predicts each arm's reward from the features of the situation."""

import math
from dataclasses import KW_ONLY
from random import Random
from typing import ClassVar

import numpy as np

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_number
from mabsolve.policies.awake import AmongAwake
from mabsolve.policies.base import Policy, RunningPolicy
from mabsolve.policies.situation import Features, Situation
from mabsolve.policies.statistics import Statistics


@immutable
class LinUCB(Policy):
    """Play the highest θ_i · x + c √(x · A_i⁻¹ x), where x is 1 followed by the situation's `Features`.

    A_i = ridge × I + Σ x xᵀ and θ_i = A_i⁻¹ Σ r x, over the runs of arm i: a ridge regression for each arm.
    Li, Chu, Langford and Schapire (2010), algorithm 1. Where no situation is given, the features are 0.
    """

    c: float = 1.0
    _: KW_ONLY
    ridge: float = 1.0

    def __post_init__(self) -> None:
        require_number("LinUCB: c", self.c)
        require_number("LinUCB: ridge", self.ridge, 1e-6)

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Regressions(arms, self.c, self.ridge)


class _Regressions(Statistics, AmongAwake):
    kept: ClassVar = {"inverses": -math.inf, "moments": 0}

    def __init__(self, arms: int, c: float, ridge: float) -> None:
        super().__init__(arms)
        self.c = c
        self.context = np.array([1.0, *Features()], np.float64)
        self.inverses = np.tile(np.eye(len(self.context)) / ridge, (arms, 1, 1))
        self.moments = np.zeros((arms, len(self.context)))

    def observe_situation(self, situation: Situation) -> None:
        self.context = np.array([1.0, *situation.features], np.float64)

    def choose(self) -> int:
        scaled = self.inverses @ self.context
        widths = np.sqrt(np.maximum(scaled @ self.context, 0))
        indexes = (scaled * self.moments).sum(axis=1) + self.c * widths
        return self.awake[int(np.argmax(indexes[self.awake]))]

    def update(self, arm: int, reward: float) -> None:
        # The Sherman-Morrison formula.
        scaled = self.inverses[arm] @ self.context
        self.inverses[arm] -= np.outer(scaled, scaled) / (1 + scaled @ self.context)
        self.moments[arm] += reward * self.context
