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
    """The greatest wdeg(x) / |D(x)|. Weights start at 1, and a constraint gains 1 when it fails.

    Boussemart, Hemery, Lecoutre and Sais (2004). With `per_variable`, only w(c, x) for the future variables
    x of c gains: Algorithm 2 of Audemard, Lecoutre and Prud'homme (2023).
    """

    _: KW_ONLY
    per_variable: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_switches(self, "per_variable")

    def start(self, context: Context) -> Selector:
        return (PerVariableSelector if self.per_variable else DomWdegSelector)(self, context).bind(context)


class Wdeg(DomWdeg):
    """The greatest wdeg(x), with the weights of DomWdeg."""

    _over_domain = False


class CaCd(Weighting):
    """wdeg ca.cd: the greatest wdeg(x). Weights start at 0.

    When c fails, w(c, x) gains 1 / (|fut(c)| × (1 + |D(x)|)) for each future variable x of c. Wattez,
    Lecoutre, Paparrizou and Tabary (2019), as Algorithm 2 of Audemard, Lecoutre and Prud'homme (2023) has it.
    """

    _over_domain = False

    def _degrees(self, context: Context) -> WeightedDegrees:
        return WeightedDegrees(context, 0.0, 0.0, self.correction)

    def start(self, context: Context) -> Selector:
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
    """Only the culprit's future variables gain."""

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
