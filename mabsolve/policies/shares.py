"""A policy that starts from given shares of the work, and moves them to the arms that earn."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from itertools import accumulate
from random import Random
from typing import Any, ClassVar

from mabsolve.immutable import immutable
from mabsolve.policies.base import Policy, RunningPolicy
from mabsolve.policies.costed import padded, require_shares
from mabsolve.policies.statistics import Statistics
from mabsolve.validation import require_number

TUNE = dict(memory=4, greed=1.5, doubt=1.0, keep=0.95, eps=0.05)


@immutable
class AdaptiveShares(Policy):
    """Share out the work as `shares` say while nothing is earned, and by reward for work while something is."""

    shares: Sequence[float] | None = None
    _: KW_ONLY
    floor: float = 0.15

    def __post_init__(self) -> None:
        require_shares(self)
        require_number("AdaptiveShares: floor", self.floor, 0, 1)

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Shares(padded(self.shares, arms), self.floor)


class _Shares(Statistics):
    kept: ClassVar = {"earned": 0, "spent": 0}

    def __init__(self, priors: list[float], floor: float) -> None:
        self.priors, self.floor, self.given = priors, floor, priors
        self.earned, self.spent, self.credits = ([0.0] * len(priors) for _ in range(3))
        self.work = 1
        self.reward = 0.0
        self.worker, self.place, self.team = 0, 0, 1
        self.unpaid: int | None = None

    def observe_awake(self, awake: Sequence[bool]) -> None:
        self.priors = [share * is_awake for share, is_awake in zip(self.given, awake, strict=True)]

    def observe_worker(self, worker: int, workers: Sequence[int]) -> None:
        self.worker, self.place, self.team = worker, workers.index(worker), len(workers)

    def shares(self) -> list[float]:
        total, earned = sum(self.spent) or 1, sum(self.earned)
        claims = [
            prior * (gain / (work / total + TUNE["eps"])) ** TUNE["greed"]
            for prior, gain, work in zip(self.priors, self.earned, self.spent, strict=True)
        ]
        moved = (1 - self.floor) * earned / (earned + TUNE["doubt"]) if sum(claims) > 1e-100 else 0.0
        by_prior, by_claim = (1 - moved) / sum(self.priors), moved and moved / sum(claims)
        return [by_prior * prior + by_claim * claim for prior, claim in zip(self.priors, claims, strict=True)]

    def own_shares(self) -> list[float]:
        """The arms are laid end to end and cut into one piece for each worker, so most have one worker."""
        shares = self.shares()
        if self.team == 1:
            return shares
        low, high = self.place / self.team, (self.place + 1) / self.team
        pieces = zip(shares, accumulate(shares), strict=True)
        return [self.team * max(min(end, high) - max(end - share, low), 0.0) for share, end in pieces]

    def choose(self) -> int:
        self._pay(1, own=True)
        self.own = self.own_shares()
        return max((arm for arm, share in enumerate(self.own) if share), key=self.credits.__getitem__)

    def update(self, arm: int, reward: float) -> None:
        self._pay(1, own=True)
        self.unpaid, self.reward = arm, reward

    def observe_run(self, arm: int, run: Any) -> None:
        self._pay(max(run.work, 1), own=run.worker == self.worker)

    def _pay(self, work: int, *, own: bool) -> None:
        if (arm := self.unpaid) is None:
            return
        self.unpaid = None
        kept = (self.work / (self.work + work)) ** TUNE["memory"] * TUNE["keep"] ** self.reward
        self.work += work
        self.earned = [kept * gain for gain in self.earned]
        self.spent = [kept * past for past in self.spent]
        self.earned[arm] += self.reward
        self.spent[arm] += work
        if own:
            self.credits = [
                credit + share * work for credit, share in zip(self.credits, self.own_shares(), strict=True)
            ]
            self.credits[arm] -= work
