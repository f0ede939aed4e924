"""The running states of the value orderings."""

import copy
import copyreg
from typing import Any, Self

import cython
from cython.cimports.mabsolve.heuristics.selector import Context
from cython.cimports.mabsolve.propagation.kernel import (
    LIMIT,
    Arena,
    Longs,
    Var,
    assign,
    contains,
    i64,
    next_index,
    next_random,
    next_value,
    u64,
    value_at,
)

from mabsolve.heuristics.records import describe


class ValueSelector:
    """Chooses the value to try first: here the smallest. Subclass it, and override `choose`."""

    def start(self, context: Context) -> Self:
        """Return a copy that is ready for one solve, so that this object never changes."""
        return copy.deepcopy(self).bind(context)

    def bind(self, context: Context) -> Self:
        self.context = context
        self.store = context.store
        self.setup()
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return copyreg.__newobj__, (type(self),), getattr(self, "__dict__", None)  # type: ignore[attr-defined]

    def __repr__(self) -> str:
        return describe(self)

    def setup(self) -> None:
        """Make the running state."""

    def choose(self, x: cython.int) -> i64:
        """Return a value of the current domain of x."""
        if self.context is None:
            raise ValueError(f"{type(self).__name__} has not been started")
        return self.store.checked(x).min

    def on_node(self) -> None:
        """A decision was propagated without a failure."""


@cython.final
@cython.cclass
class Largest(ValueSelector):
    @cython.ccall
    @cython.exceptval(-1, check=True)
    def choose(self, x: cython.int) -> i64:
        return self.store.checked(x).max


@cython.final
@cython.cclass
class Drawn(ValueSelector):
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


@cython.final
@cython.cclass
class LastHeld(ValueSelector):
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


@cython.final
@cython.cclass
class LeastImpact(ValueSelector):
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
