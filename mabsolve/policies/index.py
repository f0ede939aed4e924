"""Policies that give each arm a number and play the highest."""

import math
from abc import abstractmethod
from collections import deque
from random import Random
from typing import Any, ClassVar

from mabsolve._support.validation import require_integer, require_number
from mabsolve.policies.awake import AmongAwake
from mabsolve.policies.base import Policy, RunningPolicy
from mabsolve.policies.statistics import Statistics

# An arm whose discounted count has sunk below this is as good as unplayed, and unsafe to divide by.
_FORGOTTEN = 1e-12


class IndexPolicy(Policy):
    """Play each unplayed arm, then the arm with the highest index. Ties go to the lowest arm.

    A new index policy is one method:

        class Optimist(IndexPolicy):
            def index(self, mean, pulls, total, arms):
                return mean + 1 / pulls
    """

    @abstractmethod
    def index(self, mean: float, pulls: float, total: float, arms: int) -> float:
        """Score an arm from its mean reward, its pulls, the pulls of all arms and their number."""

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return Tally(self, arms)


class Tally(Statistics, AmongAwake):
    """A running index policy that remembers every reward."""

    kept: ClassVar = {"pulls": 0, "earned": 0}

    def __init__(self, policy: IndexPolicy, arms: int) -> None:
        super().__init__(arms)
        self.policy = policy
        self.pulls = [0.0] * arms
        self.earned = [0.0] * arms

    def choose(self) -> int:
        index, arms, total = self.policy.index, len(self.pulls), sum(self.pulls)
        best, highest = self.awake[0], -math.inf
        for arm in self.awake:
            if (pulls := self.pulls[arm]) < _FORGOTTEN:
                return arm
            value = index(self.earned[arm] / pulls, pulls, total, arms)
            if value > highest:
                best, highest = arm, value
            elif value != value:
                raise ValueError(f"policy {type(self.policy).__name__} gave arm {arm} the index nan")
        return best

    def update(self, arm: int, reward: float) -> None:
        self.pulls[arm] += 1
        self.earned[arm] += reward


class DiscountedTally(Tally):
    """A reward that is k runs old counts discount^k."""

    def __init__(self, policy: IndexPolicy, arms: int, discount: float) -> None:
        super().__init__(policy, arms)
        self.discount = discount

    def update(self, arm: int, reward: float) -> None:
        self.pulls = [self.discount * pulls for pulls in self.pulls]
        self.earned = [self.discount * earned for earned in self.earned]
        super().update(arm, reward)


class WindowTally(Tally):
    """Only the last `window` rewards count."""

    def __init__(self, policy: IndexPolicy, arms: int, window: int) -> None:
        super().__init__(policy, arms)
        self.window = window
        self.recent: deque[tuple[int, float]] = deque()

    def update(self, arm: int, reward: float) -> None:
        super().update(arm, reward)
        self.recent.append((arm, reward))
        if len(self.recent) > self.window:
            oldest_arm, oldest_reward = self.recent.popleft()
            self.pulls[oldest_arm] -= 1
            self.earned[oldest_arm] -= oldest_reward

    def get_policy_state(self) -> dict[str, Any]:
        return {"recent": list(self.recent)}

    def set_policy_state(self, state: Any) -> None:
        try:
            for arm, reward in state["recent"]:
                require_integer("an arm", arm, 0, len(self.pulls) - 1)
                require_number("a reward", reward, 0, 1)
                self.update(arm, reward)
        except (KeyError, TypeError, ValueError) as error:
            raise ValueError(
                f"policy_state: 'recent' must list pairs of an arm and a reward: {error}"
            ) from None
