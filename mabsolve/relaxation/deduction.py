"""Pruning by the inequalities that the relaxation implies, and the reasons for it."""

import cython
from cython.cimports.libc.stdlib import free, qsort
from cython.cimports.mabsolve.propagation.arena import resize
from cython.cimports.mabsolve.propagation.kernel import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    LIMIT,
    UNEQUAL,
    Past,
    Price,
    Propagator,
    Store,
    assign,
    i64,
    remove,
    save,
    set_max,
    set_min,
)
from cython.cimports.mabsolve.relaxation.deduction import Inequalities, Inequality, Summand, Summands

MOST_SUMMANDS = 1 << 22
"""On one branch. Beyond that, nothing more is pruned there."""
SUMMAND_PRICE = cython.declare(Price, 5)  # the steps, in the log's count, of explaining one summand


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def least_gain_first(first: cython.p_const_void, second: cython.p_const_void) -> cython.int:
    """A total order, so that search does not depend on the C library's sort."""
    a, b = cython.cast(Summands, first), cython.cast(Summands, second)
    if a.gain != b.gain:
        return -1 if a.gain < b.gain else 1
    if a.variable != b.variable:
        return a.variable.id - b.variable.id
    return (
        (a.value > b.value) - (a.value < b.value)
        if a.value != b.value
        else (a.coeff > b.coeff) - (a.coeff < b.coeff)
    )


@cython.cfunc
@cython.exceptval(check=False)
def least_in(past: Past, summand: Summands, is_free: cython.bint) -> i64:
    """Return the least value of a summand in the past view, or by what that view has for free."""
    x, value, coeff = summand.variable, summand.value, summand.coeff
    if value == LIMIT and is_free:
        return coeff * (past.free_low(x) if coeff > 0 else past.free_high(x))
    if value == LIMIT:
        return coeff * (past.low(x) if coeff > 0 else past.high(x))
    if coeff < 0:
        return coeff if (past.free_has(x, value) if is_free else past.has(x, value)) else 0
    if is_free:
        return coeff if past.free_low(x) == value and past.free_high(x) == value else 0
    return coeff if past.equals(x, value) else 0


class Deduction(Propagator):
    """A constraint with no scope and no watch. Each inequality that prunes is kept until its backtrack."""

    def __init__(self, store: Store) -> None:
        Propagator.__init__(self, store, ())
        self.summands: Summands = cython.NULL
        self.stack: Inequalities = cython.NULL
        self.height = self.room = self.summand_room = self.n_summands = 0

    def __dealloc__(self) -> None:
        free(self.summands)
        free(self.stack)

    def begin(self, most: cython.int) -> cython.int:
        """Begin an inequality, which `add_summand` fills. Return False if there is no room for it."""
        if self.height + 2 > self.room:
            if not resize(cython.address(self.stack), (2 * self.room + 16) * cython.sizeof(Inequality)):
                raise MemoryError
            self.room = 2 * self.room + 16
            self.stack[0].start = 0
        self.n_summands = self.stack[self.height].start
        if self.n_summands + most > self.summand_room:
            if self.n_summands > MOST_SUMMANDS:
                return False
            if not resize(
                cython.address(self.summands), 2 * (self.n_summands + most) * cython.sizeof(Summand)
            ):
                raise MemoryError
            self.summand_room = 2 * (self.n_summands + most)
        return True

    def enforce(
        self, store: Store, first_prunable: cython.int, limit: i64, slack: i64, time: cython.int
    ) -> cython.bint:
        """Prune the summands from this one on. `slack` is limit − least sum. False on a failure."""
        if store.depth:
            self.stack[self.height].limit, self.stack[self.height].time = limit, time
            save(store, cython.address(self.height))
            self.height += 1
            self.stack[self.height].start = self.n_summands
        store.cause, store.trigger, store.wiped = self.id, -1, -1
        if slack < 0:
            return False
        for k in range(first_prunable, self.n_summands):
            # `gain` holds the bound at which the summand was least, before anything was pruned.
            summand = self.summands + k
            x, steps = summand.variable, slack // abs(summand.coeff)
            consistent: cython.bint
            if summand.value != LIMIT:
                consistent = (
                    remove(store, x, summand.value) if summand.coeff > 0 else assign(store, x, summand.value)
                )
            elif summand.coeff > 0:
                consistent = set_max(store, x, summand.gain + steps)
            else:
                consistent = set_min(store, x, summand.gain - steps)
            if not consistent:
                return False
        return True

    def latest(self, time: cython.int) -> Inequalities:
        """Return the inequality that made the event at this time, or failed then."""
        k = self.height - 1
        while k > 0 and self.stack[k].time > time:
            k -= 1
        return self.stack + k

    def explain(self, past: Past) -> cython.bint:
        """The sum exceeds the limit in the view. The excess drops the summands that gain least."""
        inequality = self.latest(past.time)
        summands, count = self.summands + inequality.start, inequality[1].start - inequality.start
        excess: i64 = -inequality.limit - 1
        for k in range(count):
            least = least_in(past, summands + k, False)
            summands[k].gain = (
                least - least_in(past, summands + k, True)
                if least or summands[k].coeff < 0 or summands[k].value == LIMIT
                else 0
            )
            excess += least
        past.log.steps += SUMMAND_PRICE * count
        if excess < 0:
            return False
        light: cython.int = 0
        for k in range(count):
            if 0 < summands[k].gain <= excess:
                summands[k], summands[light] = summands[light], summands[k]
                light += 1
        qsort(summands, light, cython.sizeof(Summand), least_gain_first)
        past.log.steps += 2 * SUMMAND_PRICE * light
        for k in range(count):
            x, coeff = summands[k].variable, summands[k].coeff
            if summands[k].gain <= excess:
                excess -= summands[k].gain
            elif summands[k].value != LIMIT:
                past.cite(x, EQUAL if coeff > 0 else UNEQUAL, summands[k].value)
            else:
                steps = excess // abs(coeff)
                excess -= steps * abs(coeff)
                past.cite(
                    x,
                    AT_LEAST if coeff > 0 else AT_MOST,
                    past.low(x) - steps if coeff > 0 else past.high(x) + steps,
                )
        return True

    def cite_reads(self, past: Past) -> None:
        if self.height:
            inequality = self.latest(past.time)
            for k in range(inequality.start, inequality[1].start):
                past.cite_domain(self.summands[k].variable)
