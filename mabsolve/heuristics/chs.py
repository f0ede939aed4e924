"""Conflict-history search."""

from dataclasses import KW_ONLY

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.heuristics.machinery.weighted_degrees import WeightedDegrees
from cython.cimports.mabsolve.heuristics.machinery.weighting import WeightingSelector

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve._support.validation import require_number
from mabsolve.heuristics.machinery.settings import require_switches
from mabsolve.heuristics.machinery.weighting import Weighting

ALPHA_STEP = cython.declare(cython.double, 1e-6)
LEAST_ALPHA = cython.declare(cython.double, 0.06)


@immutable_with_own_repr
class CHS(Weighting):
    """Conflict-history search: branch on the variable whose constraints have failed most recently and often.

    It takes the greatest wdeg(x) / |D(x)|, with the weights w(c) = q(c) + δ (Habet and Terrioux, 2018). When
    c fails, q(c) ← (1 − α) q(c) + α / (conflicts − conflict(c) + 1), where conflict(c) is the number of its
    last failure. It also takes the options `aging`, `correction` and `revision_order` of `DomWdeg`.

    Attributes:
        alpha0: The first step size α, which falls by 1e-6 at each failure down to 0.06.
        delta: δ, which makes the degree decide until constraints have failed.
        smoothing: After each run, multiply q(c) by 0.995^(conflicts since c last failed).
        reset_alpha: Return α to `alpha0` at each run.
        shared: Arms that set this, and agree on `delta` and `correction`, have one q and one conflict count.
    """

    alpha0: float = 0.4
    delta: float = 1e-4
    _: KW_ONLY
    smoothing: bool = True
    reset_alpha: bool = True
    shared: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_number("CHS: alpha0", self.alpha0, 0, 1, above=True)
        require_number("CHS: delta", self.delta, 0, 1)
        require_switches(self, "reset_alpha", "shared")

    def _degrees(self, context: Context) -> WeightedDegrees:
        known = context.shared if self.shared else {}
        key = (CHS, self.delta, self.correction)
        if key not in known:
            known[key] = WeightedDegrees(context, 0.0, self.delta, self.correction)
        degrees: WeightedDegrees = known[key]
        return degrees

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return CHSSelector(self, context).bind(context)


@cython.final
@cython.cclass
class CHSSelector(WeightingSelector):
    """A weight is q + δ, where δ is the offset."""

    alpha0: cython.double
    alpha: cython.double
    reset_alpha: cython.bint

    def __init__(self, settings: CHS, context: Context) -> None:
        WeightingSelector.__init__(self, settings, context)
        self.alpha = self.alpha0 = settings.alpha0
        self.reset_alpha = settings.reset_alpha

    @cython.ccall
    def on_run_start(self) -> cython.void:
        WeightingSelector.on_run_start(self)
        if self.reset_alpha:
            self.alpha = self.alpha0

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        if culprit < 0:
            return
        reward: cython.double = 1.0 / (self.degrees.conflicts - self.degrees.dates[culprit] + 1)
        self.degrees.raise_constraint(culprit, self.alpha * (reward - self.degrees.learned(culprit)))
        if self.alpha > LEAST_ALPHA:
            self.alpha = max(self.alpha - ALPHA_STEP, LEAST_ALPHA)
