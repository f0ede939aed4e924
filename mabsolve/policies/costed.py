"""Policies that share out work, not runs, since one run may cost a thousand times another."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from random import Random
from typing import Any, ClassVar

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_number
from mabsolve.policies.awake import AmongAwake
from mabsolve.policies.base import Policy, RunningPolicy
from mabsolve.policies.given_shares import PolicyWithShares
from mabsolve.policies.statistics import Statistics


@immutable
class EqualWork(PolicyWithShares):
    """Play the arm that has done the least work, whatever it earns: the baseline where costs differ.

    With `shares`, a list in the order of the arms or a dict by their names, it is the least work / share.
    An arm without one has the share 1. Where no work is known it is a rotation.
    """

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Accounts(self._share_of_each(arms))


class _Accounts(AmongAwake):
    def __init__(self, shares: Sequence[float]) -> None:
        super().__init__(len(shares))
        self.shares, self.spent = shares, [0.0] * len(shares)

    def choose(self) -> int:
        return min(self.awake, key=self.spent.__getitem__)

    def observe_awake(self, awake: Sequence[bool]) -> None:
        """An arm is owed nothing for the time that it slept."""
        least = self.spent[self.choose()]
        self.spent = [max(spent, least) for spent in self.spent]
        super().observe_awake(awake)

    def update(self, arm: int, reward: float) -> None:
        self.spent[arm] += 1 / self.shares[arm]

    def observe_run(self, arm: int, run: Any) -> None:
        self.spent[arm] += run.work / self.shares[arm]


@immutable
class RewardPerWork(Policy):
    """Give each arm work in proportion to the chance that it earns the most for a unit of work.

    Arm i has earned S_i with the work W_i, counted in mean runs. After a run of work w, a rate is drawn for
    each arm from Gamma(shape 1/2 + S_i, rate 1 + W_i). The highest is credited (1 − floor) w, all share
    floor × w, and the arm that ran pays w. The arm of greatest credit is played. A reward r first multiplies
    every S and W by discount^r, so nothing is forgotten while nothing is earned.

    Thompson sampling for a ratio of sums, after Xia, Li, Qin, Yu and Liu (2015). The credits are ours.
    Where no work is known, all runs cost alike.
    """

    _: KW_ONLY
    discount: float = 0.93
    floor: float = 0.1

    def __post_init__(self) -> None:
        require_number("RewardPerWork: discount", self.discount, 0, 1, above=True)
        require_number("RewardPerWork: floor", self.floor, 0, 1)

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Credits(arms, rng, self.discount, self.floor)


class _Credits(Statistics, AmongAwake):
    kept: ClassVar = {"earned": 0, "spent": 0, "pulls": 0}

    def __init__(self, arms: int, rng: Random, discount: float, floor: float) -> None:
        super().__init__(arms)
        self.rng, self.discount, self.floor = rng, discount, floor
        self.earned, self.spent, self.pulls, self.credits = ([0.0] * arms for _ in range(4))
        self.unpaid: int | None = None
        """The arm of the last update, until its work is known."""

    def choose(self) -> int:
        self._pay(1)
        return max(self.awake, key=self.credits.__getitem__)

    def observe_awake(self, awake: Sequence[bool]) -> None:
        """An arm is owed nothing for the time that it slept."""
        most = self.credits[self.choose()]
        self.credits = [min(credit, most) for credit in self.credits]
        super().observe_awake(awake)

    def update(self, arm: int, reward: float) -> None:
        self._pay(1)
        if reward:
            kept = self.discount**reward
            for sums in (self.earned, self.spent, self.pulls):
                sums[:] = [kept * value for value in sums]
        self.earned[arm] += reward
        self.pulls[arm] += 1
        self.unpaid = arm

    def observe_run(self, arm: int, run: Any) -> None:
        self._pay(max(run.work, 1))

    def _pay(self, work: int) -> None:
        if self.unpaid is None:
            return
        self.spent[self.unpaid] += work
        self.credits[self.unpaid] -= work
        self.unpaid = None
        unit, draw = sum(self.spent) / sum(self.pulls), self.rng.gammavariate
        best = max(self.awake, key=lambda arm: draw(0.5 + self.earned[arm], 1 / (1 + self.spent[arm] / unit)))
        # The floor is shared alike, which changes no order, so it is left out.
        self.credits[best] += (1 - self.floor) * work
