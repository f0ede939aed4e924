"""The plain value orderings. In an optimisation, solution saving comes before them."""

from dataclasses import field
from typing import Any

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context
from cython.cimports.mabsolve.heuristics.machinery.value_selector import ValueSelector
from cython.cimports.mabsolve.propagation.kernel import (
    Arena,
    Longs,
    contains,
    i64,
    next_index,
    next_random,
    u64,
    value_at,
)

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_part


@immutable
class SmallestValue:
    """A value ordering that tries the smallest value of the domain first."""

    def start(self, context: Context) -> ValueSelector:
        """Return the selector that applies this ordering in one solve."""
        return ValueSelector().bind(context)


@immutable
class LargestValue:
    """A value ordering that tries the largest value of the domain first."""

    def start(self, context: Context) -> ValueSelector:
        """Return the selector that applies this ordering in one solve."""
        return LargestValueSelector().bind(context)


@cython.final
@cython.cclass
class LargestValueSelector(ValueSelector):
    @cython.ccall
    @cython.exceptval(-1, check=True)
    def choose(self, x: cython.int) -> i64:
        return self.store.checked(x).max


@immutable
class RandomValue:
    """A value ordering that draws uniformly from the current domain."""

    def start(self, context: Context) -> ValueSelector:
        """Return the selector that applies this ordering in one solve."""
        return RandomValueSelector().bind(context)


@cython.final
@cython.cclass
class RandomValueSelector(ValueSelector):
    state: u64

    def setup(self) -> None:
        self.state = self.context.random().getrandbits(64)

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def choose(self, x: cython.int) -> i64:
        variable = self.store.checked(x)
        draw: i64 = next_random(cython.address(self.state)) >> 1
        span: i64 = variable.max - variable.min + 1
        if not variable.bits or span <= 4 * variable.size:
            while not contains(variable, variable.min + draw % span):
                draw = next_random(cython.address(self.state)) >> 1
            return variable.min + draw % span
        index = variable.first
        for _ in range(draw % variable.size):
            index = next_index(variable, index)
        return value_at(variable, index)


@immutable
class LastValue:
    """A value ordering that tries first the value that the variable last held, or else the smallest.

    Only values held after a consistent decision count. SAT solvers call this phase saving.
    """

    def start(self, context: Context) -> ValueSelector:
        """Return the selector that applies this ordering in one solve."""
        return LastValueSelector().bind(context)


@cython.final
@cython.cclass
class LastValueSelector(ValueSelector):
    arena: Arena
    held: Longs
    seen_at: i64  # the store's clock at the last node

    def setup(self) -> None:
        self.arena = Arena()
        self.held = self.arena.longs(self.store.n_variables)
        for x in range(self.store.n_variables):
            self.held[x] = self.store.variables[x].min

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def choose(self, x: cython.int) -> i64:
        variable = self.store.checked(x)
        return self.held[x] if contains(variable, self.held[x]) else variable.min

    @cython.ccall
    def on_node(self) -> cython.void:
        for i in range(self.store.n_fixed - 1, -1, -1):
            x = self.store.fixed[i]
            if x.changed_at <= self.seen_at:
                break
            self.held[x.id] = x.min
        self.seen_at = self.store.clock


@immutable
class LeastViolating:
    """A value ordering that follows the assignment with the fewest violations that local search has found.

    Attributes:
        otherwise: The value ordering that chooses while there is no such assignment, for a helper variable,
            and where that value has left the domain.
    """

    otherwise: Any = field(default_factory=SmallestValue)

    def __post_init__(self) -> None:
        require_part("LeastViolating: otherwise", self.otherwise, "start", "SmallestValue()")

    def start(self, context: Context) -> ValueSelector:
        """Return the selector that applies this ordering in one solve."""
        return LeastViolatingSelector(self.otherwise.start(context)).bind(context)

    @staticmethod
    def offer(context: Context, values: list[int]) -> None:
        """Set the assignment that this ordering follows, with a value for each variable in order."""
        context.least_violating = list(values)


@cython.final
@cython.cclass
class LeastViolatingSelector(ValueSelector):
    fallback: ValueSelector

    def __init__(self, fallback: ValueSelector) -> None:
        self.fallback = fallback

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def choose(self, x: cython.int) -> i64:
        variable = self.store.checked(x)
        offered = self.context.least_violating
        value: i64 = offered[x] if x < len(offered) else variable.min - 1
        return value if contains(variable, value) else self.fallback.choose(x)

    @cython.ccall
    def on_node(self) -> cython.void:
        self.fallback.on_node()
