"""Rewards: any callable that maps the record of a run to a number in [0, 1].

Each solve works on a deep copy of its reward, so a reward may keep state.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, field
from typing import TYPE_CHECKING

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_instance, require_integer, require_number
from mabsolve.heuristics.machinery.settings import require_switches

if TYPE_CHECKING:
    from mabsolve.records.result import Run

Reward = Callable[["Run"], float]


def require_reward(name: str, reward: object) -> None:
    """Raise unless `reward` can be called with a run."""
    require_instance(name, reward)
    if not callable(reward):
        raise TypeError(f"{name} must be a function of a run, not {reward!r}")


def _require_value(owner: str, reward: Reward, value: float, low: float, high: float) -> None:
    if not isinstance(value, bool):
        require_number(f"{owner}: the reward of {reward!r}", value, low, high, above=low == -math.inf)


def _share(part: float, whole: float) -> float:
    """Return part / whole, held within [0, 1]; 0 if there is no whole."""
    return min(1.0, max(0.0, part / whole)) if whole > 0 else 0.0


def _gain(run: Run) -> tuple[int, int]:
    """Return the first term of the objective that a run improved, from 1, and by how much; or 0 and 0."""
    before, after = run.objective_before, run.objective
    if before is not None and after is not None and before != after:
        old = before if isinstance(before, tuple) else (before,)
        new = after if isinstance(after, tuple) else (after,)
        for rank, (old_term, new_term) in enumerate(zip(old, new, strict=True), 1):
            # The best known value never gets worse, so any change is a gain, in either direction.
            if old_term != new_term:
                return rank, abs(new_term - old_term)
    return 0, 0


def _bounds_around(run: Run, proven: list[int]) -> tuple[int, int]:
    """Return the best proven bound before and after a run, or 0 and 0. `proven` keeps it between runs."""
    if run.bound is None:
        return 0, 0
    before = proven[0] if proven else run.bound
    # Another worker's run may tell of an older bound.
    is_older = isinstance(run.objective, int) and abs(run.objective - run.bound) > abs(run.objective - before)
    proven[:] = [before if is_older else run.bound]
    return before, proven[0]


@immutable
class UnassignedRatio:
    """The mean, over the run's conflicts, of the share of variables unassigned; 0 without a conflict.

    The MAB-CHS paper, section IV-B2. It favours arms that fail high in the tree. A variable is assigned once
    it has one value left or, with `until_branched`, once it is branched on, as in the solver of the authors.
    """

    _: KW_ONLY
    until_branched: bool = False

    def __post_init__(self) -> None:
        require_switches(self, "until_branched")

    def __call__(self, run: Run) -> float:
        return _share(run.unbranched_sum if self.until_branched else run.unassigned_sum, run.conflicts)


@immutable
class PrunedTreeSize:
    """ln(Σ over conflicts of Π over unassigned x of |D(x)|) / ln(Π over all x of |D(x)|).

    D is the domain at the root of the run. It is 0 without a conflict, or if the root has one assignment
    left. Wattez, Koriche, Lecoutre, Paparrizou and Tabary (ECAI 2020): the reward of MAB-VH.
    """

    def __call__(self, run: Run) -> float:
        return _share(run.log_pruned, run.log_space) if run.conflicts else 0.0


@immutable
class ExploredSubtree:
    """ln(nodes) / ln(Π over the variables x branched on of |D(x)|), at most 1; 0 without a decision.

    It favours arms that keep to a few variables. Koriche, Lecoutre, Paparrizou and Wattez (IJCAI 2022).
    """

    def __call__(self, run: Run) -> float:
        return _share(math.log(run.nodes), run.log_branched) if run.nodes else 0.0


@immutable
class DecisionFocus:
    """log2(decisions) / the number of distinct variables decided, at most 1; 0 without a decision.

    It favours arms that keep to a few variables. Cherif, Habet and Terrioux (CP 2021): Kissat-MAB's reward.
    """

    def __call__(self, run: Run) -> float:
        return _share(math.log2(run.decisions), run.branched) if run.decisions else 0.0


@immutable
class ObjectiveProgress:
    """0 if the run did not improve the objective, 1 for the first solution, else (1 + g / (k G)) / 2.

    g is the run's gain and G the largest gain of a run so far, so neither the unit nor the offset of the
    objective matters. k is 1, except for a lexicographic objective: there g and G are those of the first
    term that changed, the k-th. A problem without an objective always gets 0.
    """

    _largest: dict[int, int] = field(default_factory=dict, init=False, repr=False, compare=False)

    def __call__(self, run: Run) -> float:
        if run.objective is not None and run.objective_before is None:
            return 1.0
        rank, gain = _gain(run)
        if not gain:
            return 0.0
        largest = self._largest[rank] = max(gain, self._largest.get(rank, 0))
        return (1 + gain / (rank * largest)) / 2


@immutable
class RecentGain:
    """g / G, where g is by how much the run improved the objective, and G the largest recent gain.

    An earlier gain counts as (the work so far then / the work now)^10 of itself, so the reward follows gains
    that shrink as the cost nears its optimum. Unlike ObjectiveProgress, it gives many small steps no more
    than one large one. A first solution earns 0. In a lexicographic objective each term has its own G. Ours.
    """

    _largest: dict[int, tuple[float, int]] = field(
        default_factory=dict, init=False, repr=False, compare=False
    )
    _spent: list[int] = field(default_factory=lambda: [1], init=False, repr=False, compare=False)

    def __call__(self, run: Run) -> float:
        self._spent[0] += run.work
        rank, gain = _gain(run)
        if not gain:
            return 0.0
        earlier, then = self._largest.get(rank, (0.0, 0))
        largest = max(gain, earlier * (then / self._spent[0]) ** 10)
        self._largest[rank] = largest, self._spent[0]
        return gain / largest


@immutable
class BoundProgress:
    """The share of the gap that the run closed by proving a better bound, over `full`, and at most 1.

    The gap is from the best cost to the proven bound, so this is near 0 while a proof is out of reach. A run
    that finds a solution earns 0: propagating its cost moves the bound, whichever arm found it. Ours.
    """

    full: float = 0.02
    _proven: list[int] = field(default_factory=list, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        require_number("BoundProgress: full", self.full, 0, 1, above=True)

    def __call__(self, run: Run) -> float:
        if run.bound is None or not isinstance(run.objective, int):
            return 0.0
        before, after = (abs(run.objective - bound) for bound in _bounds_around(run, self._proven))
        return 0.0 if run.solutions else _share(before - after, self.full * before)


@immutable
class GapClosed:
    """The share of the gap, from the best cost to the proven bound, that the run closed from either side.

    A better cost counts `cost_weight` of its share, since a first gain says little of the next. A run that
    finds one earns nothing for the bound: propagating the cost moves that, whichever arm found it. Without a
    bound, as in a lexicographic objective, the gap is to 0. Nothing is earned before a solution. Ours.
    """

    cost_weight: float = 0.2
    _proven: list[int] = field(default_factory=list, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        require_number("GapClosed: cost_weight", self.cost_weight, 0, 1)

    def __call__(self, run: Run) -> float:
        cost, (rank, gain) = run.objective_before, _gain(run)
        before, after = _bounds_around(run, self._proven)
        if cost is None:
            return 0.0
        gap = abs((cost[rank - 1] if isinstance(cost, tuple) else cost) - before)
        return self.cost_weight * _share(gain, max(gap, gain)) if gain else _share(abs(after - before), gap)


@immutable
class Weighted:
    """Σ w_j r_j / Σ w_j over any rewards r_j. Without `weights` they count alike."""

    rewards: Sequence[Reward]
    _: KW_ONLY
    weights: Sequence[float] | None = None

    def __post_init__(self) -> None:
        try:
            rewards = tuple(self.rewards)
            weights = (1.0,) * len(rewards) if self.weights is None else tuple(self.weights)
        except TypeError:
            raise TypeError(f"Weighted: rewards and weights must be lists: {self}") from None
        if not rewards:
            raise ValueError("Weighted: rewards must not be empty")
        if len(weights) != len(rewards):
            raise ValueError(f"Weighted: {len(rewards)} rewards need as many weights, not {len(weights)}")
        for position, (reward, weight) in enumerate(zip(rewards, weights, strict=True)):
            require_reward(f"Weighted: rewards[{position}]", reward)
            require_number(f"Weighted: weights[{position}]", weight)
        if not any(weights):
            raise ValueError("Weighted: weights must not all be 0")
        object.__setattr__(self, "rewards", rewards)
        object.__setattr__(self, "weights", weights)

    def __call__(self, run: Run) -> float:
        assert self.weights is not None
        total = 0.0
        for reward, weight in zip(self.rewards, self.weights, strict=True):
            value = reward(run)
            if not (isinstance(value, float) and 0 <= value <= 1):
                _require_value("Weighted", reward, value, 0, 1)
            total += weight * value
        return _share(total, sum(self.weights))


@immutable
class Rescaled:
    """(r − low) / (high − low), over the values r of `reward` in the solve so far; 1/2 while all are equal.

    Arms often differ by a few hundredths, far less than a policy's exploration term: this spreads them
    over [0, 1]. The inner reward may be any finite number, such as `lambda run: -run.work`.
    """

    reward: Reward
    _extremes: list[float] = field(default_factory=list, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        require_reward("Rescaled: reward", self.reward)

    def __call__(self, run: Run) -> float:
        value = self.reward(run)
        if not (isinstance(value, float) and math.isfinite(value)):
            _require_value("Rescaled", self.reward, value, -math.inf, math.inf)
        seen = (value, *self._extremes)
        low, high = self._extremes[:] = min(seen), max(seen)
        return _share(value - low, high - low) if high > low else 0.5


@immutable
class RefutationRate:
    """1 / (1 + ln(1 + w / s)), where the run spent the work w to refute the share s of the search tree.

    w / s is the work that the whole tree would take at this pace, after the weighted backtrack estimator of
    Kilby, Slaney, Thiébaux and Walsh (2006). It is 0 without a conflict. With a `horizon`, it is also 0 when
    w / s exceeds that many times the work of the solve so far: no arm is better for a proof out of reach.
    """

    _: KW_ONLY
    horizon: float | None = None
    _spent: list[int] = field(default_factory=lambda: [1], init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self.horizon is not None:
            require_number("RefutationRate: horizon", self.horizon, 0, above=True)

    def __call__(self, run: Run) -> float:
        self._spent[0] += run.work
        log_total = math.log(max(run.work, 1)) - min(run.log_refuted, 0.0)
        if not run.conflicts or (self.horizon and log_total > math.log(self.horizon * self._spent[0])):
            return 0.0
        return 1 / (1 + log_total + math.log1p(math.exp(-log_total)))


@immutable
class Ranked:
    """The share of the previous `window` values of `reward` that this one beats, a tie counting half.

    It is 1/2 for the first run. Unlike Rescaled, it is not flattened by one outlier, and it follows a reward
    that drifts as cutoffs grow. The inner reward may be any finite number.
    """

    reward: Reward
    _: KW_ONLY
    window: int = 32
    _recent: list[float] = field(default_factory=list, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        require_reward("Ranked: reward", self.reward)
        require_integer("Ranked: window", self.window)

    def __call__(self, run: Run) -> float:
        value, recent = self.reward(run), self._recent
        if not (isinstance(value, float) and math.isfinite(value)):
            _require_value("Ranked", self.reward, value, -math.inf, math.inf)
        beaten = len([other for other in recent if other < value]) + recent.count(value) / 2
        rank = beaten / len(recent) if recent else 0.5
        recent.append(value)
        del recent[: -self.window]
        return rank
