"""Any propagator, run only once a condition holds."""

from collections.abc import Callable, Sequence
from typing import Any

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.mabsolve.propagation.kernel import (
    AT_MOST,
    AT_ONCE,
    LATER,
    RUN,
    Ints,
    Past,
    Propagator,
    Store,
    Var,
    Watches,
    Words,
    i64,
    overdue,
    save,
)

from mabsolve.propagation.forms import Form

CONDITION = cython.declare(cython.int, INT_MAX)  # the tag of the watch on the condition


@cython.final
@cython.cclass
class Conditional(Propagator):
    """Takes over the watches of another propagator, and passes their events on while a 0/1 variable is 1.

    When it becomes 1, the other is started as at the root: it propagates, and then reacts to each watch. So
    what a propagator notes of its first call must be trailed.
    """

    inner: Propagator
    condition: Var
    started: i64  # trailed
    tagged: Ints  # the variable, tag and threshold of each of the inner's watches that has a tag
    n_tagged: cython.int

    @staticmethod
    def around(store: Store, scope: Sequence[int], make: Callable[[], Any]) -> Any:
        """`make` creates a propagator on the scope, or None. The last of the scope is the condition."""
        earlier = {x: store.checked(x).n_watches for x in scope}
        inner = make()
        return None if inner is None else Conditional(store, inner, scope[-1], earlier)

    def __init__(self, store: Store, inner: Propagator, condition: int, earlier: dict[int, int]) -> None:
        """`earlier` has, for each variable that the inner may watch, how many watches it had before."""
        Propagator.__init__(self, store, [*[inner.scope[i].id for i in range(inner.arity)], condition])
        self.inner, self.condition = inner, self.scope[self.arity - 1]
        # When a postponed propagator runs, no assignment is waiting to be told.
        self.priority, self.price = max(inner.priority, LATER), inner.price
        tagged: list[int] = []
        k: cython.int
        for x, first in earlier.items():
            variable = store.checked(x)
            for k in range(first, variable.n_watches):
                watch = cython.cast(Watches, variable.watches) + k
                watch.propagator = cython.cast(cython.p_void, self)
                watch.rows = cython.cast(Words, cython.NULL)  # or the network would revise the arc itself
                if watch.tag >= 0:
                    tagged += [x, watch.tag, watch.threshold]
        self.tagged, self.n_tagged = store.arena.ints_of(tagged), len(tagged) // 3
        self.watch_fixed(store, self.condition, CONDITION)

    @cython.cfunc
    @cython.exceptval(check=False)
    def start(self, store: Store) -> cython.bint:
        save(store, cython.address(self.started))
        self.started = 1
        clock: i64 = store.clock
        if overdue(store, self.n_tagged) or not self.inner.propagate(store):
            return False
        again: cython.bint = False
        for k in range(self.n_tagged):
            x, tag = store.variables + self.tagged[3 * k], self.tagged[3 * k + 1]
            # An assignment is told exactly once, and the queue will tell those made since the start.
            if x.size > self.tagged[3 * k + 2] or (x.size == 1 and x.changed_at > clock):
                continue
            if not store.learning or self.inner.wakes_when_learning(tag):
                outcome = self.react(store, tag)
                if not outcome:
                    return False
                again |= outcome == RUN
        return not again or bool(self.inner.retired) or self.inner.propagate(store)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        self.idempotent = self.started != 0 and self.inner.idempotent
        if self.started:
            return self.retire(store) if self.inner.retired else self.inner.propagate(store)
        return not self.condition.min or store.next_fixed < store.n_fixed or self.start(store)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        if tag == CONDITION:
            return RUN if self.condition.min else self.retire(store)
        if not self.started or self.inner.retired:
            return True
        outcome = self.inner.react(store, tag)
        return self.inner.propagate(store) if outcome == RUN and self.inner.priority == AT_ONCE else outcome

    @cython.cfunc
    @cython.exceptval(check=False)
    def advise(self, store: Store, tag: cython.int, value: i64) -> i64:
        return self.inner.advise(store, tag, value) if self.started else value

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        past.cite_low(self.condition, 1)
        return self.inner.explain(past)

    @cython.cfunc
    @cython.exceptval(check=False)
    def cite_reads(self, past: Past) -> cython.void:
        past.cite_low(self.condition, 1)
        self.inner.cite_reads(past)

    @cython.cfunc
    @cython.exceptval(check=False)
    def wakes_when_learning(self, tag: cython.int) -> cython.bint:
        return tag == CONDITION or self.inner.wakes_when_learning(tag)

    def clauses(self) -> list[list[tuple[int, int, int]]]:
        return [[(self.condition.id, AT_MOST, 0), *atoms] for atoms in self.inner.clauses()]

    def equation(self) -> Form | None:
        return self.inner.equation() if self.started else None

    def limits(self, x: cython.int) -> list[list[Form]]:
        return self.inner.limits(x) if self.started else []
