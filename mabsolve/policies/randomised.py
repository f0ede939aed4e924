"""Policies that draw their choice at random."""

from dataclasses import KW_ONLY
from math import exp
from random import Random
from typing import ClassVar

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_number
from mabsolve.policies.base import Policy, RunningPolicy
from mabsolve.policies.index import Tally
from mabsolve.policies.statistics import Statistics
from mabsolve.policies.ucb import UCB1


@immutable
class UniformRandom(Policy):
    """Play each of the K arms with probability 1/K: the "random MAB" of the MAB-CHS paper."""

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Dice(arms, rng)


class _Dice:
    def __init__(self, arms: int, rng: Random) -> None:
        self.arms, self.rng = arms, rng

    def choose(self) -> int:
        return self.rng.randrange(self.arms)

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
        if all(self.pulls) and self.rng.random() < self.epsilon:
            return self.rng.randrange(len(self.pulls))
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


class _Posteriors(Statistics):
    kept: ClassVar = {"successes": 1, "failures": 1}

    def __init__(self, arms: int, rng: Random, fractional: bool) -> None:
        self.rng, self.fractional = rng, fractional
        self.successes = [1.0] * arms
        self.failures = [1.0] * arms

    def choose(self) -> int:
        draws = list(map(self.rng.betavariate, self.successes, self.failures))
        return draws.index(max(draws))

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


class _ExponentialWeights(Statistics):
    kept: ClassVar = {"log_weights": 0}

    def __init__(self, arms: int, rng: Random, gamma: float) -> None:
        self.arms, self.rng, self.gamma = arms, rng, gamma
        self.log_weights = [0.0] * arms
        self.drawn_from: list[float] | None = None

    def choose(self) -> int:
        highest = max(self.log_weights)
        weights = [exp(log_weight - highest) for log_weight in self.log_weights]
        scale, floor = (1 - self.gamma) / sum(weights), self.gamma / self.arms
        self.drawn_from = [scale * weight + floor for weight in weights]
        return self.rng.choices(range(self.arms), self.drawn_from)[0]

    def update(self, arm: int, reward: float) -> None:
        probability = 1 / self.arms if self.drawn_from is None else self.drawn_from[arm]
        self.log_weights[arm] += self.gamma * reward / (self.arms * probability)
        self.drawn_from = None
