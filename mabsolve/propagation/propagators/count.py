"""How many variables take certain values."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.string import memset
from cython.cimports.mabsolve.propagation.kernel import (
    AT_LEAST,
    AT_MOST,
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
    assign,
    bit,
    charge,
    contains,
    i64,
    lowest_bit,
    next_value,
    overdue,
    popcount,
    remove,
    save,
    set_bounds,
    u64,
)
from cython.cimports.mabsolve.propagation.propagators.windows import keep_at, keep_only, values_at

OBSERVE_PRICE = cython.declare(Price, 8)  # testing whether one variable is surely counted or not
FORCE_PRICE = cython.declare(Price, 10)  # restricting one variable in one window of 64 values
TALLY_PRICE = cython.declare(Price, 64)  # tallying the values of one variable in one window


@cython.final
@cython.cclass
class Among(Propagator):
    """How many variables take a value of the windows lies in `limits`, or else is the last variable.

    Domain consistent over distinct variables, in constant time for each change.
    """

    count: cython.int
    total: Var  # or NULL
    low: i64
    high: i64
    n_windows: cython.int
    starts: Longs
    masks: Words
    single: cython.bint  # only starts[0] is counted
    undecided: Words  # trailed, like the next two
    sure: i64
    possible: i64

    def __init__(
        self,
        store: Store,
        scope: Sequence[int],
        starts: Sequence[int],
        masks: Sequence[int],
        limits: tuple[int, int] | None,
    ) -> None:
        Propagator.__init__(self, store, scope)
        self.count = self.arity
        if limits is None:
            self.count -= 1
            self.total = self.scope[self.count]
            self.watch(store, self.total, BOUNDS, self.count)
        else:
            self.low, self.high = limits
        self.n_windows = len(starts)
        self.starts = store.arena.longs_of(starts)
        self.masks = store.arena.words(self.n_windows)
        size = 0
        for w in range(self.n_windows):
            self.masks[w] = masks[w]
            size += popcount(self.masks[w])
        self.single = size == 1
        self.undecided = store.arena.words((self.count + 63) >> 6)
        self.sure, self.possible = 0, self.count
        for i in range(self.count):
            self.undecided[i >> 6] |= bit(i)
            watch = self.watch(store, self.scope[i], DOMAIN, i)
            if not self.total and self.low <= 0:
                # Under an upper limit alone, only a variable left with counted values matters.
                watch.threshold = size

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def observe(self, store: Store, i: cython.int) -> cython.bint:
        """Look at an undecided variable, and return whether it is now decided."""
        charge(store, OBSERVE_PRICE)
        x = self.scope[i]
        inside: i64 = 0
        if self.single:
            inside = contains(x, self.starts[0])
        else:
            for w in range(self.n_windows):
                inside += popcount(values_at(x, self.starts[w]) & self.masks[w])
        if inside == 0:
            save(store, cython.address(self.possible))
            self.possible -= 1
        elif inside == x.size:
            save(store, cython.address(self.sure))
            self.sure += 1
        else:
            return False
        save(store, self.undecided + (i >> 6))
        self.undecided[i >> 6] ^= bit(i)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def force(self, store: Store, counted: cython.bint) -> cython.bint:
        """Put every undecided variable among the values, or outside them.

        One whose change is still queued may have gone the other way, which breaks the limit.
        """
        complete = True
        for block in range((self.count + 63) >> 6):
            waiting = self.undecided[block]
            while waiting:
                if overdue(store, FORCE_PRICE * self.n_windows):
                    return False
                x = self.scope[(block << 6) + lowest_bit(waiting)]
                waiting &= waiting - 1
                if self.single:
                    if not (
                        assign(store, x, self.starts[0]) if counted else remove(store, x, self.starts[0])
                    ):
                        return False
                elif counted:
                    if not keep_only(store, x, self.starts, self.masks, self.n_windows):
                        return False
                    # The gaps between windows may be kept, so it stays under watch.
                    if self.n_windows > 1 and (store.learning or not x.bits):
                        complete = False
                else:
                    for w in range(self.n_windows):
                        if not keep_at(store, x, self.starts[w], ~self.masks[w]):
                            return False
        return not complete or self.retire(store)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def settle(self, store: Store) -> cython.bint:
        low, high = self.low, self.high
        if self.total:
            if not set_bounds(store, self.total, self.sure, self.possible):
                return False
            low, high = self.total.min, self.total.max
        elif self.sure > high or self.possible < low:
            return False
        elif self.sure >= low and self.possible <= high:
            return self.retire(store)
        if self.sure == high:
            return self.force(store, False)
        return self.possible > low or self.force(store, True)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        if self.n_windows > 1 and overdue(store, self.n_windows):
            return False
        if tag < self.count and not (self.undecided[tag >> 6] & bit(tag) and self.observe(store, tag)):
            return True
        return self.settle(store)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        for i in range(self.count):
            if overdue(store, self.n_windows):
                return False
            if self.undecided[i >> 6] & bit(i):
                self.observe(store, i)
        return self.settle(store)

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_decided(self, past: Past, x: Var, inside: cython.bint) -> cython.bint:
        """Whether x was surely among the values, or surely outside them. If so, cite why."""
        if self.single:
            if inside and past.equals(x, self.starts[0]):
                past.cite_value(x)
                return True
            return not inside and past.refute_value(x, self.starts[0])
        start = past.count
        low: i64 = -LIMIT
        for w in range(self.n_windows):
            mask = self.masks[w]
            while mask:
                value = self.starts[w] + lowest_bit(mask)
                mask &= mask - 1
                if past.after(x, low) < value if inside else not past.refute_value(x, value):
                    past.count = start
                    return False
                if inside:
                    past.cite_outside(x, low + 1, value - 1)
                low = value
        if inside and past.after(x, low) < LIMIT:
            past.count = start
            return False
        if inside:
            past.cite_outside(x, low + 1, LIMIT)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def has_decided(self, past: Past, needed: i64, inside: cython.bint) -> cython.bint:
        """Whether so many were surely inside, or outside. If so, cite them, root facts first."""
        start = past.count
        for paid in range(2):
            for i in range(self.count):
                before = past.count
                if needed > 0 and self.is_decided(past, self.scope[i], inside):
                    if (past.count > before) == paid:
                        needed -= 1
                    else:
                        past.count = before
        if needed > 0:
            past.count = start
        return needed <= 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        low, high = self.low, self.high
        if self.total:
            low, high = past.low(self.total), past.high(self.total)
        too_many: cython.bint = high < self.count and self.has_decided(past, high + 1, True)
        if not too_many and not self.has_decided(past, self.count - low + 1, False):
            return False
        if self.total:
            past.cite(self.total, AT_MOST if too_many else AT_LEAST, high if too_many else low)
        return True


@cython.final
@cython.cclass
class CountOfVariable(Propagator):
    """scope is the list, the counted variable (a bitset), and the count or, if `at_least`, a lower limit.

    It removes the values that cannot occur the right number of times, and counts once one is left.
    """

    at_least: cython.bint
    sure: Ints  # for one window of values
    possible: Ints

    def __init__(self, store: Store, scope: Sequence[int], at_least: bool) -> None:
        Propagator.__init__(self, store, scope)
        self.at_least = at_least
        self.sure = store.arena.ints(128)
        self.possible = self.sure + 64
        self.priority = LATER
        self.watch_all(store, DOMAIN)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        count = self.arity - 2
        counted, total = self.scope[count], self.scope[count + 1]
        fewest: i64 = count
        most: i64 = 0
        start = counted.min
        while start < LIMIT:
            if overdue(store, TALLY_PRICE * cython.cast(i64, count)):
                return False
            present = values_at(counted, start)
            memset(self.sure, 0, 128 * cython.sizeof(cython.int))
            for i in range(count):
                common = values_at(self.scope[i], start) & present
                while common:
                    self.possible[lowest_bit(common)] += 1
                    self.sure[lowest_bit(common)] += self.scope[i].size == 1
                    common &= common - 1
            kept: u64 = 0
            while present:
                k = lowest_bit(present)
                present &= present - 1
                if self.possible[k] >= total.min and (
                    self.at_least or next_value(total, self.sure[k] - 1) <= self.possible[k]
                ):
                    kept |= bit(k)
                    fewest, most = min(fewest, self.sure[k]), max(most, self.possible[k])
            if not keep_at(store, counted, start, kept):
                return False
            start = next_value(counted, start + 63)
        if not set_bounds(store, total, -LIMIT if self.at_least else fewest, most):
            return False
        if counted.size > 1 or fewest == most:
            return True
        value = counted.min
        for i in range(count):
            x = self.scope[i]
            if x.size > 1 and contains(x, value):
                if most == total.min:
                    assign(store, x, value)
                elif fewest == total.max and not self.at_least:
                    remove(store, x, value)
        return True
