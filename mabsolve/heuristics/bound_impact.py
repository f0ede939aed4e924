"""The value that is best for the objective's bound."""

from dataclasses import KW_ONLY, field
from typing import Any

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context
from cython.cimports.mabsolve.heuristics.machinery.value_selector import ValueSelector
from cython.cimports.mabsolve.propagation.kernel import (
    LIMIT,
    Var,
    assign,
    contains,
    i64,
    next_value,
)

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_integer, require_part
from mabsolve.heuristics.values import SmallestValue


@immutable
class BoundImpact:
    """A value ordering that prefers the value which, once propagated, leaves the objective its best bound.

    From Fages and Prud'homme, "Making the first solution good!" (ICTAI 2017).

    Attributes:
        ties: The value ordering that breaks ties, and that chooses when there is no objective.
        most_values: Of a domain with more values, only the bounds and the choice of `ties` are compared.
    """

    ties: Any = field(default_factory=SmallestValue)
    _: KW_ONLY
    most_values: int = 50

    def __post_init__(self) -> None:
        require_part("BoundImpact: ties", self.ties, "start", "SmallestValue()")
        require_integer("BoundImpact: most_values", self.most_values)

    def start(self, context: Context) -> ValueSelector:
        """Return the selector that applies this ordering in one solve."""
        return BoundImpactSelector(self.most_values, self.ties.start(context)).bind(context)


@cython.final
@cython.cclass
class BoundImpactSelector(ValueSelector):
    most_values: i64
    fallback: ValueSelector

    def __init__(self, most_values: int, fallback: ValueSelector) -> None:
        self.most_values = most_values
        self.fallback = fallback

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def choose(self, x: cython.int) -> i64:
        variable = self.store.checked(x)
        best = self.fallback.choose(x)
        if self.context.objective < 0 or not contains(variable, best):
            return best
        least = self.bound_after(variable, best)
        suggested, value = best, variable.min
        while value < LIMIT:
            if value != suggested:
                bound = self.bound_after(variable, value)
                if bound < least:
                    best, least = value, bound
            if variable.size > self.most_values and value < variable.max:
                value = variable.max
            else:
                value = next_value(variable, value)
        return best

    @cython.cfunc
    @cython.exceptval(-1, check=True)
    def bound_after(self, x: Var, value: i64) -> i64:
        """The best objective value still possible after x = value, as a cost; LIMIT at a failure."""
        objective = self.store.variables + self.context.objective
        self.store.push()
        assign(self.store, x, value)
        bound: i64 = LIMIT
        if self.context.network.propagate():
            bound = objective.min if self.context.minimize else -objective.max
        self.store.pop()
        return bound

    @cython.ccall
    def on_node(self) -> cython.void:
        self.fallback.on_node()
