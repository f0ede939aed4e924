"""How many distinct values some variables take."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    BOUNDS,
    DOMAIN,
    LATER,
    LIMIT,
    Ints,
    Longs,
    Past,
    Price,
    Propagator,
    Store,
    Var,
    Words,
    contains,
    i64,
    overdue,
    popcount,
    remove,
    set_bounds,
    u64,
)
from cython.cimports.mabsolve.propagation.propagators.windows import (
    cite_absent_at,
    keep_at,
    keep_only,
    values_at,
    values_seen,
)

READ_WINDOW_PRICE = cython.declare(Price, 6)  # reading 64 values of a domain that has changed
SPARSE_VALUE_PRICE = cython.declare(Price, 3)  # and for each of its values, if it is sparse
VARIABLE_PRICE = cython.declare(Price, 4)  # visiting one variable
WINDOW_PRICE = cython.declare(Price, 2)  # each window of a variable, once it has been read


@cython.final
@cython.cclass
class NotAllEqual(Propagator):
    """At least two values are taken. Domain consistent over distinct variables."""

    def __init__(self, store: Store, scope: Sequence[int]) -> None:
        Propagator.__init__(self, store, scope)
        self.idempotent = True
        for i in range(self.arity):
            self.watch_fixed(store, self.scope[i])

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        free: Var = cython.NULL
        value: i64 = LIMIT
        for i in range(self.arity):
            x = self.scope[i]
            if x.size > 1:
                if free:
                    return True
                free = x
            elif value == LIMIT:
                value = x.min
            elif value != x.min:
                return True
        return remove(store, free if free else self.scope[0], value)


@cython.final
@cython.cclass
class DistinctCount(Propagator):
    """The last variable counts the distinct values of the others, whose domains lie in the windows.

    From below it is bounded by a greedy set of disjoint domains (Bessiere et al., 2006), and from above
    by the variables and the values that can still add one.
    """

    n_windows: cython.int
    starts: Longs
    excepted: Words
    used: Words  # fixed or excepted
    claimed: Words  # the disjoint domains
    common: Words  # to all the variables that must add a value
    once: Words  # unused values in at least one domain
    twice: Words
    domain: Words
    adders: Ints
    masks: Words  # by variable: the date and the size of its domain when last read, then its windows

    def __init__(
        self, store: Store, scope: Sequence[int], starts: Sequence[int], excepted: Sequence[int]
    ) -> None:
        Propagator.__init__(self, store, scope)
        n = self.n_windows = len(starts)
        self.starts = store.arena.longs_of(starts)
        self.excepted = store.arena.words(7 * n)
        self.used, self.claimed, self.common = self.excepted + n, self.excepted + 2 * n, self.excepted + 3 * n
        self.once, self.twice, self.domain = (
            self.excepted + 4 * n,
            self.excepted + 5 * n,
            self.excepted + 6 * n,
        )
        self.adders = store.arena.ints(self.arity)
        self.masks = store.arena.words(self.arity * (n + cython.cast(i64, 2)))
        for w in range(n):
            self.excepted[w] = excepted[w]
        self.priority = LATER
        self.watch_all(store, DOMAIN)

    @cython.cfunc
    @cython.exceptval(check=False)
    def windows_of(self, store: Store, i: cython.int) -> Words:
        """Return a domain as windows. The cache checks its size too, as a backtrack keeps `changed_at`."""
        x, masks = self.scope[i], self.masks + i * (self.n_windows + cython.cast(i64, 2))
        if cython.cast(i64, masks[0]) != x.changed_at or cython.cast(i64, masks[1]) != x.size:
            masks[0], masks[1] = x.changed_at, x.size
            store.work += READ_WINDOW_PRICE * self.n_windows + (
                SPARSE_VALUE_PRICE * x.size if x.values else 0
            )
            for w in range(self.n_windows):
                masks[2 + w] = values_at(x, self.starts[w])
        return masks + 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_fixed(self, store: Store) -> i64:
        fixed: i64 = 0
        for w in range(self.n_windows):
            self.used[w] = self.excepted[w]
        for i in range(self.arity - 1):
            if self.scope[i].size == 1:
                masks = self.windows_of(store, i)
                for w in range(self.n_windows):
                    self.used[w] |= masks[w]
        for w in range(self.n_windows):
            used = self.used[w]
            fixed += popcount(used ^ self.excepted[w])
            self.claimed[w] = self.once[w] = self.twice[w] = 0
            self.common[w] = ~used
        return fixed

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        n, total = self.n_windows, self.scope[self.arity - 1]
        fixed = self.count_fixed(store)
        disjoint = n_adders = unused = 0
        for i in range(self.arity - 1):
            x = self.scope[i]
            if overdue(store, VARIABLE_PRICE + WINDOW_PRICE * n):
                return False
            if x.size == 1:
                continue
            old: u64 = 0
            new: u64 = 0
            taken: u64 = 0
            masks = self.windows_of(store, i)
            for w in range(n):
                values = self.domain[w] = masks[w]
                old |= values & self.used[w]
                taken |= values & self.claimed[w]
                values &= ~self.used[w]
                new |= values
                self.twice[w] |= self.once[w] & values
                self.once[w] |= values
            if new:
                self.adders[n_adders] = i
                n_adders += 1
            if not old:
                disjoint += not taken
                for w in range(n):
                    self.common[w] &= self.domain[w]
                    if not taken:
                        self.claimed[w] |= self.domain[w]
        for w in range(n):
            unused += popcount(self.once[w])
        if not set_bounds(store, total, fixed + disjoint, fixed + min(n_adders, unused)):
            return False
        no_more: cython.bint = total.max == fixed + disjoint
        every_variable: cython.bint = total.min == fixed + n_adders
        every_value: cython.bint = total.min == fixed + unused
        if not (no_more or every_variable or every_value):
            return True
        allowed = self.common if disjoint == 1 else self.claimed
        for i in range(n_adders):
            x = self.scope[self.adders[i]]
            if overdue(store, WINDOW_PRICE * n):
                return False
            masks = self.windows_of(store, self.adders[i])
            for w in range(n):
                wanted = self.used[w] | allowed[w]
                if no_more and masks[w] & ~wanted and not keep_at(store, x, self.starts[w], wanted):
                    return False
                if every_variable and not keep_at(store, x, self.starts[w], ~self.used[w]):
                    return False
                own = values_at(x, self.starts[w]) & self.once[w] & ~self.twice[w] if every_value else 0
                if own and not keep_only(store, x, self.starts + w, cython.address(own), 1):
                    return False
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        total, start = self.scope[self.arity - 1], past.count
        if self.cite_disjoint(past, past.high(total) + 1):
            past.cite_high(total, past.high(total))
            return True
        past.count = start
        for w in range(self.n_windows):
            self.once[w] = self.used[w] = self.excepted[w]
            for i in range(self.arity - 1):
                values = values_seen(past, self.scope[i], self.starts[w])
                self.once[w] |= values
                self.used[w] |= values if past.is_fixed(self.scope[i]) else 0
        return self.cite_too_few(past, self.once) or self.cite_too_few(past, self.used)

    @cython.cfunc
    @cython.exceptval(check=False)
    def cite_disjoint(self, past: Past, missing: i64) -> cython.bint:
        """Cite this many disjoint domains without an excepted value, the fixed ones first."""
        for w in range(self.n_windows):
            self.claimed[w] = self.excepted[w]
        for k in range(2 * (self.arity - 1)):
            x = self.scope[k % (self.arity - 1)]
            if missing <= 0 or past.is_fixed(x) != (k < self.arity - 1):
                continue
            taken: u64 = 0
            for w in range(self.n_windows):
                self.domain[w] = values_seen(past, x, self.starts[w])
                taken |= self.domain[w] & self.claimed[w]
            if not taken:
                missing -= 1
                past.cite_domain(x)
                for w in range(self.n_windows):
                    self.claimed[w] |= self.domain[w]
        return missing <= 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def cite_too_few(self, past: Past, known: Words) -> cython.bint:
        """The count is at most these values, and one for each variable that may take another."""
        total, start = self.scope[self.arity - 1], past.count
        most: i64 = 0
        for w in range(self.n_windows):
            most += popcount(known[w] & ~self.excepted[w])
        for i in range(self.arity - 1):
            x = self.scope[i]
            other: u64 = 0
            for w in range(self.n_windows):
                other |= values_seen(past, x, self.starts[w]) & ~known[w]
            most += other != 0
            if most >= past.low(total):
                past.count = start
                return False
            for w in range(0 if other else self.n_windows):
                cite_absent_at(past, x, self.starts[w], ~known[w])
        past.cite_low(total, most + 1)
        return most < past.low(total)


@cython.final
@cython.cclass
class WideDistinctCount(Propagator):
    """The same count on domains too large to read: it reasons on the fixed variables and on bounds."""

    n_excepted: cython.int
    used: Longs  # the excepted values, then the fixed ones

    def __init__(self, store: Store, scope: Sequence[int], excepted: Sequence[int]) -> None:
        Propagator.__init__(self, store, scope)
        self.n_excepted = len(excepted)
        self.used = store.arena.longs(self.n_excepted + self.arity)
        for k in range(self.n_excepted):
            self.used[k] = excepted[k]
        self.priority = LATER
        self.watch_all(store, BOUNDS)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        total = self.scope[self.arity - 1]
        n_used: cython.int = self.n_excepted
        free = 0
        for i in range(self.arity - 1):
            x = self.scope[i]
            if x.size > 1:
                free += 1
                continue
            if overdue(store, n_used):
                return False
            k = 0
            while k < n_used and self.used[k] != x.min:
                k += 1
            self.used[k] = x.min
            n_used += k == n_used
        fixed = n_used - self.n_excepted
        if not set_bounds(store, total, fixed, fixed + free):
            return False
        no_more: cython.bint = total.max == fixed
        every_variable: cython.bint = total.min == fixed + free
        for i in range(self.arity - 1 if no_more or every_variable else 0):
            x = self.scope[i]
            if x.size == 1:
                continue
            if overdue(store, n_used):
                return False
            low: i64 = LIMIT
            high: i64 = -LIMIT
            for k in range(n_used):
                if contains(x, self.used[k]):
                    low, high = min(low, self.used[k]), max(high, self.used[k])
                    if every_variable and not remove(store, x, self.used[k]):
                        return False
            if no_more and not set_bounds(store, x, low, high):
                return False
        return True
