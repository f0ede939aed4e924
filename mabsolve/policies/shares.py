"""A policy that starts from given shares of the work, and moves them to the arms that earn."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from random import Random
from typing import Any

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_number
from mabsolve.policies.base import RunningPolicy
from mabsolve.policies.given_shares import PolicyWithShares, own_shares
from mabsolve.policies.paying import PayingForRuns


@immutable
class AdaptiveShares(PolicyWithShares):
    """Share out the work as `shares` say while nothing is earned, and by reward for work while something is.

    Arm i has the given share p_i, and has lately earned S_i with the part W_i of the work. It gets
    (1 − m) p_i + m c_i / Σc, where c_i = p_i (S_i / (W_i + 0.05))² and m = (1 − floor) ΣS / (ΣS + 1/4).
    A run that earns r, and takes the total work from T to U, first multiplies the past by 0.95^r (T / U)⁴.
    A run without a node only sets its arm up, and pays a quarter of its work.

    `shares` is a list in the order of the arms, or a dict by their names. An arm without one has 1.

    Ours, after the roulette on gain per second of Thomas and Schaus (2018). Where no work is known, all runs
    cost alike.
    """

    _: KW_ONLY
    floor: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        require_number("AdaptiveShares: floor", self.floor, 0, 1)

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return _Shares(self._share_of_each(arms), self.floor)


class _Shares(PayingForRuns):
    """Each run credits all arms with their share of its work, and its arm pays. The richest is played."""

    def __init__(self, given: list[float], floor: float) -> None:
        self.given = self.priors = given
        self.floor = floor
        self.earned, self.spent, self.credits = ([0.0] * len(given) for _ in range(3))
        self.work = 1.0

    def observe_awake(self, awake: Sequence[bool]) -> None:
        self.priors = [share * is_awake for share, is_awake in zip(self.given, awake, strict=True)]

    def choose(self) -> int:
        self.settle()
        shares = self._own_shares()
        return max((arm for arm, share in enumerate(shares) if share), key=self.credits.__getitem__)

    def price_of(self, run: Any) -> float:
        return super().price_of(run) / (1 if run.nodes else 4)

    def _shares(self) -> list[float]:
        total, earned = sum(self.spent) or 1, sum(self.earned)
        claims = [
            prior * (gain / (work / total + 0.05)) ** 2
            for prior, gain, work in zip(self.priors, self.earned, self.spent, strict=True)
        ]
        moved = (1 - self.floor) * earned / (earned + 0.25) if sum(claims) > 1e-100 else 0.0
        by_prior, by_claim = (1 - moved) / sum(self.priors), moved and moved / sum(claims)
        return [by_prior * prior + by_claim * claim for prior, claim in zip(self.priors, claims, strict=True)]

    def _own_shares(self) -> list[float]:
        return self._shares() if self.team == 1 else own_shares(self._shares(), self.place, self.team)

    def pay(self, arm: int, reward: float, work: float, *, own: bool) -> None:
        kept = 0.95**reward * (self.work / (self.work + work)) ** 4
        self.work += work
        self.earned = [kept * gain for gain in self.earned]
        self.spent = [kept * past for past in self.spent]
        self.earned[arm] += reward
        self.spent[arm] += work
        if own:
            for other, share in enumerate(self._own_shares()):
                self.credits[other] += share * work
            self.credits[arm] -= work
