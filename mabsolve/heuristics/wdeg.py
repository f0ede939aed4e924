"""Weighted degrees in which only the constraint that failed gains: dom/wdeg, wdeg and ca.cd."""

from dataclasses import KW_ONLY

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.heuristics.machinery.weighted_degrees import WeightedDegrees
from cython.cimports.mabsolve.heuristics.machinery.weighting import WeightingSelector
from cython.cimports.mabsolve.propagation.kernel import (
    Var,
    i64,
)

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve.heuristics.machinery.settings import require_switches
from mabsolve.heuristics.machinery.weighting import Weighting


@immutable_with_own_repr
class DomWdeg(Weighting):
    """dom/wdeg: branch on the variable whose constraints have failed most, relative to its domain size.

    It takes the greatest wdeg(x) / |D(x)|. The weighted degree wdeg(x) sums the weights of the constraints of
    x that have another unassigned variable. Weights start at 1, and a constraint gains 1 when it fails
    (Boussemart, Hemery, Lecoutre and Sais, 2004). All the orderings that weight constraints take the first
    four options.

    Attributes:
        smoothing: After each run, multiply each weight by 0.995^(conflicts since its constraint last failed).
        aging: Halve all weights each time this many conflicts have passed.
        correction: If False, a constraint counts even with one unassigned variable, which is faster.
        revision_order: Propagate first the changes of the variable of greatest wdeg(x) / |D(x)|.
        per_variable: Keep a weight for each variable of a constraint, and raise only those of the unassigned
            ones: Algorithm 2 of Audemard, Lecoutre and Prud'homme (2023).
    """

    _: KW_ONLY
    per_variable: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_switches(self, "per_variable")

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return (PerVariableSelector if self.per_variable else DomWdegSelector)(self, context).bind(context)


class Wdeg(DomWdeg):
    """wdeg: as `DomWdeg`, but the weighted degree is not divided by the size of the domain."""

    _over_domain = False


class CaCd(Weighting):
    """wdeg ca.cd: branch on the greatest weighted degree, with gains set by current arity and current domain.

    Weights start at 0. When c fails, its weight for each unassigned variable x gains
    1 / (|fut(c)| × (1 + |D(x)|)), where fut(c) is those variables. From Wattez, Lecoutre, Paparrizou and
    Tabary (2019), as Algorithm 2 of Audemard, Lecoutre and Prud'homme (2023) has it. It takes the options of
    `DomWdeg` but `per_variable`.
    """

    _over_domain = False

    def _degrees(self, context: Context) -> WeightedDegrees:
        return WeightedDegrees(context, 0.0, 0.0, self.correction)

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return CaCdSelector(self, context).bind(context)


@cython.final
@cython.cclass
class DomWdegSelector(WeightingSelector):
    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        if culprit >= 0:
            self.degrees.raise_constraint(culprit, 1.0)


@cython.cclass
class PerVariableSelector(WeightingSelector):
    """Raises the failed constraint's weight only for its future variables: those that were unassigned."""

    assigned: cython.int  # by this node's decision, or -1

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.assigned = x

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.assigned = -1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_future(self, x: Var) -> cython.bint:
        """Whether x was unassigned when the failing propagation began, or is the one wiped."""
        if x.size > 1 or x.id == self.store.wiped:
            return True
        return x.saved_at == self.store.trail.stamp and x.id != self.assigned

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        if culprit < 0:
            return
        first, end = self.network.scope_start[culprit], self.network.scope_start[culprit + 1]
        arity: cython.double = 0
        for k in range(first, end):
            arity += self.is_future(self.store.variables + self.network.link_variable[k])
        for k in range(first, end):
            x = self.store.variables + self.network.link_variable[k]
            if self.is_future(x):
                size: cython.double = 0 if x.id == self.store.wiped else x.size
                self.degrees.raise_link(culprit, k, self.gain(arity, size))

    @cython.cfunc
    @cython.exceptval(check=False)
    def gain(self, arity: cython.double, size: cython.double) -> cython.double:
        return 1.0


@cython.final
@cython.cclass
class CaCdSelector(PerVariableSelector):
    @cython.cfunc
    @cython.exceptval(check=False)
    def gain(self, arity: cython.double, size: cython.double) -> cython.double:
        return 1.0 / (arity * (1.0 + size))
