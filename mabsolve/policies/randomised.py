"""Policies that draw their choice at random."""

from dataclasses import KW_ONLY
from math import exp
from random import Random
from typing import ClassVar

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_number
from mabsolve.policies.awake import AmongAwake
from mabsolve.policies.base import Policy, RunningPolicy
from mabsolve.policies.index import Tally
from mabsolve.policies.statistics import Statistics
from mabsolve.policies.ucb import UCB1


@immutable
class UniformRandom(Policy):
    """Play each of the K arms with probability 1/K: the "random MAB" of the MAB-CHS paper."""

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Dice(arms, rng)


class _Dice(AmongAwake):
    def __init__(self, arms: int, rng: Random) -> None:
        super().__init__(arms)
        self.rng = rng

    def choose(self) -> int:
        return self.rng.choice(self.awake)

    def update(self, arm: int, reward: float) -> None:
        """Rewards do not matter."""


@immutable
class EpsilonGreedy(Policy):
    """Play each unplayed arm; then a uniform arm with probability `epsilon`, and otherwise the best mean.

    Sutton and Barto, Reinforcement Learning: An Introduction.
    """

    epsilon: float = 0.1

    def __post_init__(self) -> None:
        require_number("EpsilonGreedy: epsilon", self.epsilon, 0, 1)

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _MostlyGreedy(arms, rng, self.epsilon)


class _MostlyGreedy(Tally):
    def __init__(self, arms: int, rng: Random, epsilon: float) -> None:
        super().__init__(UCB1(c=0), arms)
        self.rng, self.epsilon = rng, epsilon

    def choose(self) -> int:
        if all(self.pulls[arm] for arm in self.awake) and self.rng.random() < self.epsilon:
            return self.rng.choice(self.awake)
        return super().choose()


@immutable
class Thompson(Policy):
    """Draw from Beta(a_i, b_i) for each arm, from a_i = b_i = 1, and play the highest draw.

    A reward r adds 1 to a_i with probability r, and otherwise to b_i (Agrawal and Goyal, 2012).
    With `fractional` it adds r to a_i and 1 − r to b_i, which is less noisy.
    """

    _: KW_ONLY
    fractional: bool = False

    def __post_init__(self) -> None:
        if not isinstance(self.fractional, bool):
            raise TypeError(f"Thompson: fractional must be True or False, not {self.fractional!r}")

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Posteriors(arms, rng, self.fractional)


class _Posteriors(Statistics, AmongAwake):
    kept: ClassVar = {"successes": 1, "failures": 1}

    def __init__(self, arms: int, rng: Random, fractional: bool) -> None:
        super().__init__(arms)
        self.rng, self.fractional = rng, fractional
        self.successes = [1.0] * arms
        self.failures = [1.0] * arms

    def choose(self) -> int:
        return max(self.awake, key=lambda arm: self.rng.betavariate(self.successes[arm], self.failures[arm]))

    def update(self, arm: int, reward: float) -> None:
        success = reward if self.fractional else float(self.rng.random() < reward)
        self.successes[arm] += success
        self.failures[arm] += 1 - success


@immutable
class EXP3(Policy):
    """Play arm i with probability p_i = (1 − γ) w_i / Σw + γ/K, from w_i = 1.

    Its reward r multiplies w_i by exp(γ r / (K p_i)). Auer, Cesa-Bianchi, Freund and Schapire (2002).
    A training run has p_i = 1/K, its share of a round. γ is `gamma`, the share of uniform choices.
    """

    gamma: float = 0.1

    def __post_init__(self) -> None:
        require_number("EXP3: gamma", self.gamma, 0, 1, above=True)

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _ExponentialWeights(arms, rng, self.gamma)


class _ExponentialWeights(Statistics, AmongAwake):
    kept: ClassVar = {"log_weights": 0}

    def __init__(self, arms: int, rng: Random, gamma: float) -> None:
        super().__init__(arms)
        self.rng, self.gamma = rng, gamma
        self.log_weights = [0.0] * arms
        self.drawn_from: dict[int, float] = {}

    def choose(self) -> int:
        highest = max(self.log_weights[arm] for arm in self.awake)
        weights = {arm: exp(self.log_weights[arm] - highest) for arm in self.awake}
        scale, floor = (1 - self.gamma) / sum(weights.values()), self.gamma / len(self.awake)
        self.drawn_from = {arm: scale * weight + floor for arm, weight in weights.items()}
        return self.rng.choices(self.awake, list(self.drawn_from.values()))[0]

    def update(self, arm: int, reward: float) -> None:
        arms = len(self.awake)
        self.log_weights[arm] += self.gamma * reward / (arms * self.drawn_from.get(arm, 1 / arms))
        self.drawn_from = {}
