"""Weights that count deletions."""

from typing import Literal

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.heuristics.machinery.weighting import PruningSelector, WeightingSelector
from cython.cimports.mabsolve.propagation.kernel import Longs, i64

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve.heuristics.machinery.settings import require_choice
from mabsolve.heuristics.machinery.weighting import Weighting


@immutable_with_own_repr
class Deletions(Weighting):
    """A variant of `DomWdeg` whose weights count deleted values (Grimes and Wallace, 2007).

    `count` says what a constraint gains:

    - "wipeout": when it empties a domain, the number of values that it removed.
    - "reductions": at any node, 1 for each domain that it reduces.
    - "values": at any node, the number of values that it removes.
    """

    count: Literal["wipeout", "reductions", "values"] = "values"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice(self, "count", ("wipeout", "reductions", "values"))

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        kind = WipeoutDeletionsSelector if self.count == "wipeout" else DeletionsSelector
        return kind(self, context).bind(context)


@cython.final
@cython.cclass
class DeletionsSelector(PruningSelector):
    """At every node, a constraint gains 1 for each domain it reduces, or for each value if `by_value`."""

    by_value: cython.bint
    reduced: Longs  # by variable: the last round that counted it

    def __init__(self, settings: Deletions, context: Context) -> None:
        PruningSelector.__init__(self, settings, context)
        self.by_value = settings.count == "values"

    def setup(self) -> None:
        PruningSelector.setup(self)
        self.reduced = self.arena.longs(self.store.n_variables)

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.count_deletions()

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.count_deletions()

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_deletions(self) -> cython.void:
        prunings, end = self.store.prunings, self.store.n_prunings
        i = self.store.node_prunings
        while i < end:
            # Add up one call of a propagator first, since raising a weight visits its whole scope.
            c, turn = prunings[i].constraint, prunings[i].turn
            amount: cython.double = 0
            self.round += 1
            while i < end and prunings[i].constraint == c and prunings[i].turn == turn:
                if self.by_value:
                    amount += prunings[i].removed
                elif self.reduced[prunings[i].variable] != self.round:
                    self.reduced[prunings[i].variable] = self.round
                    amount += 1
                i += 1
            if c >= 0:
                self.degrees.raise_constraint(c, amount)

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        if culprit >= 0 and self.store.wiped < 0:
            self.degrees.raise_constraint(culprit, 1.0)


@cython.final
@cython.cclass
class WipeoutDeletionsSelector(WeightingSelector):
    """The culprit gains the size of the reduction that emptied a domain."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        if culprit >= 0:
            wiped = self.store.wiped
            self.degrees.raise_constraint(culprit, self.store.variables[wiped].size if wiped >= 0 else 1)
