"""A policy that predicts each arm's share of the work from the problem, and corrects it by the rewards."""

from collections.abc import Sequence
from dataclasses import KW_ONLY
from math import exp
from random import Random
from typing import Any

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_number, warn_caller
from mabsolve.policies.awake import AmongAwake
from mabsolve.policies.base import RunningPolicy
from mabsolve.policies.given_shares import PolicyWithShares, own_shares
from mabsolve.policies.paying import PayingForRuns
from mabsolve.policies.situation import Features, Situation, Structure

FEATURES = Features._fields + Structure._fields
LARGEST_WEIGHT = 20
LEAST_PART = 0.05
"""Added to an arm's part of the work, so that one lucky run of a rarely played arm does not take it all."""
FIRST_WAIT = 5_000_000
"""The credit that an arm needs for its first run, so that an easy problem never pays for a small share."""
HIGHEST_FLOOR = 2 / 3
"""What the floor tends to while there is no solution."""
TEAM_CAP = 0.5
"""The most that one arm gets of several workers. Two copies of an engine gain less than two engines."""


@immutable
class PredictedShares(PolicyWithShares):
    """Share out the work by the problem's features at first, and then by each arm's reward for its work.

    Arm i claims c_i = p_i exp(Σ_k w_ik (x_k − 1/2)) (1 + sensitivity × S_i / (W_i + 0.05)). The K arms that
    are awake get the shares (1 − floor) c_i / Σc + floor / K. Here p_i is the given share, and x_k a field of
    the situation's `features` or `structure`. S_i is the arm's summed reward, and W_i its part of the work.
    In both, a run counts as (the solve's work then) / (its work now) of itself.

    Each run credits every arm with its share of the run's work, and the arm that ran pays for it. The next
    run goes to the arm that will soonest have the credit for half of its last run. That is weighted fair
    queueing (Demers, Keshav and Shenker, 1989), and the rest is ours.

    Attributes:
        shares: A list in the order of the arms, or a dict by their names. An arm without one has 1.
        weights: Triples (an arm's name in `shares`, a feature's name, w).
        sensitivity: How far rewards move the shares. With 0 and no weights, they are fixed.
        floor: The part of the work that is spread evenly.
        patience: While there is no solution after the work T, the floor is at least 2/3 × T / (T + patience):
            the longer a prediction fails, the less it is trusted. None leaves the floor as it is.
    """

    _: KW_ONLY
    weights: Sequence[tuple[str, str, float]] = ()
    sensitivity: float = 20.0
    floor: float = 0.1
    patience: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_number("PredictedShares: sensitivity", self.sensitivity, 0, 1e9)
        require_number("PredictedShares: floor", self.floor, 0, 1)
        if self.patience is not None:
            require_number("PredictedShares: patience", self.patience, 0, above=True)
        try:
            weights = tuple((arm, feature, weight) for arm, feature, weight in self.weights)
        except (TypeError, ValueError):
            raise TypeError(
                f"PredictedShares: weights must list triples (arm, feature, weight), not {self.weights!r}"
            ) from None
        for position, (arm, feature, weight) in enumerate(weights):
            place = f"PredictedShares: weights[{position}]"
            if arm not in self._names:
                warn_caller(f"{place}: shares has no arm named {arm!r}, so the weight is left out")
            if feature not in FEATURES:
                raise ValueError(f"{place}: no feature is named {feature!r}; they are {', '.join(FEATURES)}")
            require_number(place, weight, -LARGEST_WEIGHT, LARGEST_WEIGHT)
        object.__setattr__(self, "weights", weights)
        self._take_shares(self.shares)

    @property
    def _names(self) -> Sequence[str]:
        return getattr(self.shares, "names", ())

    def _take_shares(self, shares: Any) -> None:
        super()._take_shares(shares)
        object.__setattr__(self, "weights", tuple(one for one in self.weights if one[0] in self._names))

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        weights = [(self._names.index(arm), FEATURES.index(feature), w) for arm, feature, w in self.weights]
        return _Queue(self, self._share_of_each(arms), [one for one in weights if one[0] < arms])


class _Queue(PayingForRuns, AmongAwake):
    unknown_work = FIRST_WAIT

    def __init__(
        self, settings: PredictedShares, given: list[float], weights: list[tuple[int, int, float]]
    ) -> None:
        super().__init__(len(given))
        self.given = self.priors = given
        self.settings, self.weights, self.floor = settings, weights, settings.floor
        self.earned, self.spent, self.credits = ([0.0] * len(given) for _ in range(3))
        """The first two hold each run's figure times the solve's work when it ended."""
        self.waits = [float(FIRST_WAIT)] * len(given)
        self.shares = [0.0] * len(given)
        """This worker's, as of the latest choice."""
        self.work = 1.0

    def observe_situation(self, situation: Situation) -> None:
        values, self.priors = situation.features + situation.structure, self.given.copy()
        for arm, feature, weight in self.weights:
            self.priors[arm] *= exp(weight * (values[feature] - 0.5))
        self.floor, patience = self.settings.floor, self.settings.patience
        if patience and situation.objective is None:
            self.floor = max(self.floor, HIGHEST_FLOOR * situation.work / (situation.work + patience))

    def choose(self) -> int:
        self.settle()
        shares = self._shares()
        self.shares = shares = own_shares(_capped(shares), self.place, self.team) if self.team > 1 else shares
        usable = [arm for arm in self.awake if shares[arm]]
        return min(usable, key=lambda arm: (self.waits[arm] - self.credits[arm]) / shares[arm])

    def _shares(self) -> list[float]:
        claims, total = [0.0] * len(self.given), sum(self.spent) or 1
        for arm in self.awake:
            rate = self.earned[arm] / self.work / (self.spent[arm] / total + LEAST_PART)
            claims[arm] = self.priors[arm] * (1 + self.settings.sensitivity * rate)
        scale, least = (1 - self.floor) / sum(claims), self.floor / len(self.awake)
        return [claim and scale * claim + least for claim in claims]

    def pay(self, arm: int, reward: float, work: float, *, own: bool) -> None:
        self.work += work
        self.earned[arm] += reward * self.work
        self.spent[arm] += work * self.work
        if own and self.shares[arm]:
            self.credits = [
                credit + share * work for credit, share in zip(self.credits, self.shares, strict=True)
            ]
            self.credits[arm] -= work
            self.waits[arm] = work / 2


def _capped(shares: list[float]) -> list[float]:
    """Give what the greatest share has above the cap to the other arms, in proportion."""
    most = max(shares)
    rest = sum(share for share in shares if share < most)
    if most <= TEAM_CAP or not rest:
        return shares
    return [TEAM_CAP if share == most else share * (1 - TEAM_CAP) / rest for share in shares]
