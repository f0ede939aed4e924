"""What the heuristics that weight constraints share. They differ in what a conflict adds to which weights.

wdeg(x) = Σ w(c, x) over the constraints c of x that have at least two unassigned variables.
"""

from dataclasses import KW_ONLY
from typing import ClassVar

import cython
from cython.cimports.mabsolve.heuristics.machinery.ranking import RankingSelector, best_candidate
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.heuristics.machinery.weighted_degrees import WeightedDegrees

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve._support.validation import require_integer
from mabsolve.heuristics.machinery.settings import Heuristic, require_switches

SMOOTHING = cython.declare(cython.double, 0.995)


@immutable_with_own_repr
class Weighting(Heuristic):
    """The base of the orderings that weight constraints.

    They all take `smoothing`, `aging`, `correction` and `revision_order`, which `DomWdeg` describes. On its
    own, this class leaves every weight at 1, which is dom/ddeg.
    """

    _: KW_ONLY
    smoothing: bool = False
    aging: int | None = None
    correction: bool = True
    revision_order: bool = False
    _over_domain: ClassVar[bool] = True

    def __post_init__(self) -> None:
        require_switches(self, "smoothing", "correction", "revision_order")
        if self.aging is not None:
            require_integer(f"{type(self).__name__}: aging", self.aging)

    def _degrees(self, context: Context) -> WeightedDegrees:
        return WeightedDegrees(context, 1.0, 0.0, self.correction)

    def start(self, context: Context) -> Selector:
        return WeightingSelector(self, context).bind(context)


class WeightingSelector(RankingSelector):
    """Selects by weighted degree. On its own it changes no weight."""

    def __init__(self, settings: Weighting, context: Context) -> None:
        RankingSelector.__init__(self, settings._over_domain)
        self.degrees: WeightedDegrees = settings._degrees(context)
        self.smoothing, self.aging = settings.smoothing, settings.aging or 0
        self.revision_order = settings.revision_order
        self.since_aging = 0

    def setup(self) -> None:
        self.scores = self.degrees.scores

    def select(self) -> cython.int:
        self.degrees.synchronise()
        return best_candidate(self.context, self.scores, self.over_domain)

    def score(self, x: cython.int) -> cython.double:
        self.degrees.synchronise()
        return RankingSelector.score(self, x)

    def on_run_start(self) -> None:
        self.degrees.refresh()
        if self.revision_order:
            self.network.revision_weights = self.scores

    def on_run_end(self) -> None:
        self.network.revision_weights = cython.NULL
        if self.smoothing:
            self.degrees.fade(SMOOTHING, True)

    def on_conflict(self, constraint: cython.int) -> None:
        if not -1 <= constraint < self.network.n_constraints:
            raise IndexError(f"there is no constraint {constraint}")
        self.blame(constraint)
        if constraint >= 0:
            self.degrees.dates[constraint] = self.degrees.conflicts
            self.degrees.conflicts += 1
        self.since_aging += 1
        if self.since_aging == self.aging:
            self.since_aging = 0
            self.degrees.fade(0.5, False)

    def blame(self, culprit: cython.int) -> None:
        """Change the weights after a conflict. The culprit may be -1."""


class PruningSelector(WeightingSelector):
    """The base of the selectors that read the store's record of prunings."""

    def setup(self) -> None:
        WeightingSelector.setup(self)
        self.needs_prunings = True
        self.marks = self.arena.longs(self.network.n_constraints)
        self.round = 0

    def raise_once(self, c: cython.int) -> None:
        if c >= 0 and self.marks[c] != self.round:
            self.marks[c] = self.round
            self.degrees.raise_constraint(c, 1.0)
