"""The contract of a propagator."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.string import memcpy
from cython.cimports.mabsolve.propagation.bits import Price, i64
from cython.cimports.mabsolve.propagation.learning.past import Past
from cython.cimports.mabsolve.propagation.propagator import ADVISER, AT_ONCE, RUN, Watch, Watches
from cython.cimports.mabsolve.propagation.store import Store, save
from cython.cimports.mabsolve.propagation.variable import DOMAIN, Var, Vars

from mabsolve.propagation.forms import Form

CALL_PRICE = cython.declare(Price, 15)  # a call of `propagate`, unless a subclass sets its own
SCOPE_PRICE = cython.declare(Price, 4)  # and for each variable of the scope


class Propagator:
    """Removes values that cannot satisfy one constraint.

    A subclass subscribes to its variables in `__init__` and prunes in `propagate`, which the network
    calls once at the root, before any `react`, and then whenever a watch fires. It never removes a
    value of a solution, and it fails when all its variables are fixed to a non-solution.
    """

    def __init__(self, store: Store, scope: Sequence[int]) -> None:
        self.arity = len(scope)
        self.scope = cython.cast(Vars, store.arena.block(self.arity * cython.sizeof(Var)))
        for i in range(self.arity):
            self.scope[i] = store.checked(scope[i])
        self.id = self.trigger = self.turn = self.ran_at = -1
        self.priority = AT_ONCE
        self.price = CALL_PRICE + SCOPE_PRICE * cython.cast(i64, self.arity)
        self.idempotent = self.pending = False
        self.retired = 0

    def watch(self, store: Store, x: Var, events: cython.int, tag: cython.int = -1) -> Watches:
        """Wake on these events of x. The watch returned may be adjusted until x is watched again."""
        count = x.n_watches
        if count == 0 or (count >= 4 and count & (count - 1) == 0):
            larger = store.arena.block(max(4, 2 * count) * cython.sizeof(Watch))
            if count:
                memcpy(larger, x.watches, count * cython.sizeof(Watch))
            x.watches = larger
        watch = cython.cast(Watches, x.watches) + count
        x.n_watches += 1
        watch.threshold, watch.events, watch.tag = INT_MAX, events, tag
        watch.propagator = cython.cast(cython.p_void, self)
        return watch

    def watch_fixed(self, store: Store, x: Var, tag: cython.int = -1) -> Watches:
        watch = self.watch(store, x, DOMAIN, tag)
        watch.threshold = 1
        return watch

    def watch_all(self, store: Store, events: cython.int) -> cython.int:
        for i in range(self.arity):
            self.watch(store, self.scope[i], events)
        return 0

    def offer_advice(self, store: Store, x: Var, tag: cython.int) -> cython.int:
        self.watch(store, x, 0, tag).threshold = ADVISER
        return 0

    def retire(self, store: Store) -> cython.bint:
        """Sleep until a backtrack, because the constraint now holds whatever happens. Returns True."""
        save(store, cython.address(self.retired))
        self.retired = 1
        return True

    def propagate(self, store: Store) -> cython.bint:
        """Prune, and return False on a failure."""
        return True

    def react(self, store: Store, tag: cython.int) -> cython.int:
        """Handle the change of one variable watched with a tag: return False, True or RUN.

        It is also told of the propagator's own changes, and of variables fixed from the start.
        """
        return RUN

    def advise(self, store: Store, tag: cython.int, value: i64) -> i64:
        """Return the value for search to try: this one, unless it must fail and lazy pruning has left it."""
        return value

    # For clause learning. A propagator that overrides none of these is still sound.

    def explain(self, past: Past) -> cython.bint:
        """Cite why the constraint has no solution in the past view, or return False to use `cite_reads`.

        It reads no domain but through the view, and no state that search changes.
        """
        return False

    def cite_reads(self, past: Past) -> None:
        """Cite the domain of every variable that pruning depends on."""
        for i in range(self.arity):
            past.cite_domain(self.scope[i])

    def wakes_when_learning(self, tag: cython.int) -> cython.bint:
        """Whether its watches with this tag stay awake. One that sleeps must leave nothing unchecked."""
        return True

    def clauses(self) -> list[list[tuple[int, int, int]]]:
        """Return clauses of (variable, relation, value) that stand in for the watches that sleep."""
        return []

    # What the constraint says in linear terms, under the current domains. Only creeping bounds need these.

    def equation(self) -> Form | None:
        """Return a form whose two sides are equal."""
        return None

    def limits(self, x: cython.int) -> list[list[Form]]:
        """Return lists of forms that bound x. In each list, some form's sum is at most its number."""
        equation = self.equation()
        if equation is None:
            return []
        terms, number = equation
        return [[equation], [([(-coeff, y) for coeff, y in terms], -number)]]
