"""The twin: a second network of the problem, on which the neighbourhoods of a solution are searched."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.math import ldexp
from cython.cimports.mabsolve.engines.neighbourhoods.kept_order import KeptOrder
from cython.cimports.mabsolve.engines.objective import ObjectiveBound
from cython.cimports.mabsolve.heuristics.machinery.ranking import draw_below
from cython.cimports.mabsolve.heuristics.machinery.selector import Context
from cython.cimports.mabsolve.propagation.kernel import (
    Ints,
    Price,
    assign,
    contains,
    i64,
    next_random,
    remove,
)
from cython.cimports.mabsolve.propagation.network import Network

from mabsolve.engines.completion import Refused
from mabsolve.lowering.network import Blueprint

TOURNAMENT = cython.declare(cython.int, 8)  # the variables drawn to choose one that is costly

CONSTRAINT_PRICE = cython.declare(Price, 2000)  # creating one propagator of the twin
VARIABLE_PRICE = cython.declare(Price, 1000)  # creating one of its variables
SHUFFLE_PRICE = cython.declare(Price, 10)  # each decision variable, in a shuffle
TRY_PRICE = cython.declare(Price, 50)  # assigning one value and starting its propagation
DRAW_PRICE = cython.declare(Price, 15)  # drawing one variable for a tournament
FREE_PRICE = cython.declare(Price, 15)  # freeing one variable
KEEP_PRICE = cython.declare(Price, 5)  # each variable that a neighbourhood might keep


class Twin:
    """A network whose root is never narrowed, so that it admits solutions that the main one has ruled out.

    A cost is a tuple with a term for each variable of the objective, negated in a maximisation.
    """

    def __init__(self, blueprint: Blueprint, main: Context) -> None:
        self.store, constraints, objective = blueprint.build()
        self.store.spend(CONSTRAINT_PRICE * len(constraints) + VARIABLE_PRICE * self.store.n_variables)
        times = {x for resource in blueprint.builder.resources for task in resource.tasks for x in task[::2]}
        self.order = KeptOrder(self.store, sorted(times))
        self.bound = ObjectiveBound(self.store, objective, main.minimize)
        self.network = Network(self.store, [*constraints, self.order], [self.bound])
        if not self.network.start():
            raise Refused
        self.context = Context(self.network, main.n_declared, main.seed, main.objective, main.minimize)
        self.current = self.context.incumbent
        arena, n = self.store.arena, self.store.n_variables
        self.decisions, self.sources, self.freed = arena.ints(n), arena.ints(n), arena.ints(n)
        self.impacts, self.freed_in = arena.doubles(n), arena.longs(n)
        self.n_decisions = self.n_freed = self.number = 0
        self.state = self.context.random().getrandbits(64)

    def cost_in(self, context: Context) -> tuple[int, ...]:
        """Return the cost of the solution that a context has, in either network."""
        sign: i64 = 1 if self.bound.minimize else -1
        return tuple([sign * context.incumbent[self.bound.scope[i].id] for i in range(self.bound.arity)])

    def move_to(self, context: Context) -> None:
        for x in range(self.store.n_variables):
            self.current[x] = context.incumbent[x]
        self.context.has_incumbent = True

    def values(self) -> list[int]:
        return [self.current[x] for x in range(self.store.n_variables)]

    def draw(self, count: cython.int) -> cython.int:
        return draw_below(next_random(cython.address(self.state)), count)

    def uniform(self) -> cython.double:
        return ldexp((next_random(cython.address(self.state)) >> 11) + 1, -53)

    # Which variables are decisions, and what each costs.

    def set_decisions(self, variables: Sequence[int]) -> None:
        for x in range(self.store.n_variables):
            self.sources[x] = -1
        self.n_decisions = len(variables)
        for i in range(self.n_decisions):
            self.decisions[i] = self.sources[variables[i]] = variables[i]

    def shuffle(self) -> None:
        self.store.work += SHUFFLE_PRICE * cython.cast(i64, self.n_decisions)
        for i in range(self.n_decisions):
            j = i + self.draw(self.n_decisions - i)
            self.decisions[i], self.decisions[j] = self.decisions[j], self.decisions[i]

    def try_value(self, x: cython.int, value: i64) -> cython.bint:
        self.store.work += TRY_PRICE
        if assign(self.store, self.store.variables + x, value):
            return self.network.propagate()
        return self.network.abandon()

    def fix(self, variables: Sequence[int]) -> bool:
        """Give these their current values. Return False on a failure."""
        x: cython.int
        for x in variables:
            if not assign(self.store, self.store.variables + x, self.current[x]):
                return bool(self.network.abandon())
        return bool(self.network.propagate())

    def fix_greedily(self, variables: Sequence[int], greatest: bool) -> bool:
        """Give each in turn the least value that it has left, or the greatest. Return False on a failure."""
        for x in variables:
            variable = self.store.checked(x)
            if variable.size > 1 and not self.try_value(x, variable.max if greatest else variable.min):
                return False
        return True

    def replay(self) -> None:
        """Fix the decisions in a random order, and note what each fixes and how far it moves the bound.

        The cost impact of Lombardi and Schaus (2014).
        """
        store, objective, decisions = self.store, self.bound.scope[0], self.decisions
        self.shuffle()
        store.push()
        for i in range(self.n_decisions):
            x = decisions[i]
            self.impacts[x] *= 0.5
            before, first = objective.min if self.bound.minimize else objective.max, store.n_fixed
            if store.variables[x].size > 1 and not self.try_value(x, self.current[x]):
                break
            self.impacts[x] += objective.min - before if self.bound.minimize else before - objective.max
            for k in range(first, store.n_fixed):
                y = store.fixed[k].id
                self.sources[y] = y if self.sources[y] == y else x
        store.pop()

    def any_decision(self) -> cython.int:
        return self.decisions[self.draw(self.n_decisions)]

    def costly_decision(self) -> cython.int:
        """Draw a few decision variables, and choose one of them in proportion to its impact on the cost."""
        chosen, total = self.any_decision(), 0.0
        for _ in range(TOURNAMENT):
            x = self.any_decision()
            total += self.impacts[x]
            if self.uniform() * total < self.impacts[x]:
                chosen = x
        self.store.work += DRAW_PRICE * TOURNAMENT
        return chosen

    # One neighbourhood.

    def begin(self) -> None:
        self.number += 1
        self.n_freed = 0

    def free(self, x: cython.int) -> cython.bint:
        """Add x to the neighbourhood, and return whether it is new there."""
        self.store.work += FREE_PRICE
        if self.freed_in[x] == self.number:
            return False
        self.freed_in[x], self.freed[self.n_freed] = self.number, x
        self.n_freed += 1
        return True

    def keep(self, variables: Ints, count: cython.int) -> None:
        """Assign those that are not freed, unless they have lost their current value."""
        self.store.work += KEEP_PRICE * cython.cast(i64, count)
        for i in range(count):
            x = self.store.variables + variables[i]
            if self.freed_in[x.id] != self.number and contains(x, self.current[x.id]):
                assign(self.store, x, self.current[x.id])

    def require_below(self, cost: tuple[int, ...]) -> bool:
        """Above the root, propagate that the cost is lower than this. Return False on a failure."""
        for i in range(self.bound.arity):
            self.bound.best[i] = cost[i] if self.bound.minimize else -cost[i]
        self.bound.active = True
        self.store.cause = -1
        return bool(self.bound.enforce(self.network))

    def drop_bound(self) -> None:
        self.bound.active = False
        self.order.clear()

    def force_change(self) -> bool:
        """Forbid the current value of one freed variable. Return False on a failure."""
        first = self.draw(self.n_freed)
        for i in range(self.n_freed):
            x = self.store.variables + self.freed[(first + i) % self.n_freed]
            if x.size > 1:
                remove(self.store, x, self.current[x.id])
                return bool(self.network.propagate())
        return False
