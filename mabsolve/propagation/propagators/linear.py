"""Weighted sums."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    AT_LEAST,
    AT_MOST,
    AT_ONCE,
    LATER,
    LIMIT,
    MAX,
    MIN,
    RUN,
    Longs,
    Past,
    Price,
    Propagator,
    Store,
    Vars,
    charge,
    i64,
    remove,
    save,
    set_max,
    set_min,
)

from mabsolve.propagation.forms import Form

CALL_PRICE = cython.declare(Price, 20)  # a call of `Linear.propagate`
TERM_PRICE = cython.declare(Price, 5)  # summing one term that is no switch
SWITCH_PRICE = cython.declare(Price, 2)  # visiting one switch that is heavier than the slack


@cython.final
@cython.cclass
class Linear(Propagator):
    """low <= Σ coeffs[i] * scope[i] <= high, where None leaves a side open. Bounds consistent.

    The first `switches` variables have two values each, and come by falling weight (the gap between a
    term's two values). Their share of the sum is kept as they become fixed. The other terms are summed at
    each call, the fixed ones being set aside.
    """

    coeffs: Longs
    low: i64
    high: i64
    switches: cython.int
    weights: Longs
    lightest: Longs  # the value of each switch that makes its term least
    least: i64  # bounds of the sum of the switches and of the terms set aside
    most: i64
    terms: Vars  # a copy of the scope, in which switches..n_terms - 1 are not set aside
    n_terms: i64

    def __init__(
        self,
        store: Store,
        scope: Sequence[int],
        coeffs: Sequence[int],
        low: int | None,
        high: int | None,
        switches: cython.int = 0,
    ) -> None:
        Propagator.__init__(self, store, scope)
        self.coeffs = store.arena.longs_of(coeffs)
        self.low = -LIMIT if low is None else low
        self.high = LIMIT if high is None else high
        self.switches = switches
        self.n_terms = self.arity
        self.weights = store.arena.longs(2 * switches + self.arity)
        self.lightest = self.weights + switches
        self.terms = cython.cast(Vars, self.lightest + switches)
        self.price = CALL_PRICE
        self.priority = AT_ONCE if self.arity <= 3 or self.arity == switches else LATER
        for i in range(self.arity):
            x, coeff = self.scope[i], self.coeffs[i]
            self.terms[i] = x
            if i < switches:
                self.weights[i] = abs(coeff) * (x.max - x.min)
                self.lightest[i] = x.min if coeff > 0 else x.max
                self.least += coeff * self.lightest[i]
                self.most += coeff * self.lightest[i] + self.weights[i]
                self.watch_fixed(store, x, i)
            else:
                rising, falling = (MIN, MAX) if coeff > 0 else (MAX, MIN)
                self.watch(store, x, (0 if high is None else rising) | (0 if low is None else falling))

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        if self.scope[tag].min != self.lightest[tag]:
            if self.high == LIMIT:
                return True
            save(store, cython.address(self.least))
            self.least += self.weights[tag]
            slack = self.high - self.least
        else:
            if self.low == -LIMIT:
                return True
            save(store, cython.address(self.most))
            self.most -= self.weights[tag]
            slack = self.most - self.low
        return RUN if slack < self.weights[0] or self.switches < self.arity else 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        terms, coeffs, count = self.terms, self.coeffs, self.n_terms
        least, most = self.least, self.most
        widest: i64 = 0
        aside: i64 = 0
        charge(store, TERM_PRICE * (count - self.switches))
        for i in range(count - 1, self.switches - 1, -1):
            x, coeff = terms[i], coeffs[i]
            small, large = min(coeff * x.min, coeff * x.max), max(coeff * x.min, coeff * x.max)
            least += small
            most += large
            widest = max(widest, large - small)
            if small == large and self.arity > 8:
                count -= 1
                terms[i], terms[count] = terms[count], x
                coeffs[i], coeffs[count] = coeffs[count], coeff
                aside += small
        if count != self.n_terms:
            save(store, cython.address(self.n_terms))
            save(store, cython.address(self.least))
            save(store, cython.address(self.most))
            self.n_terms = count
            self.least += aside
            self.most += aside
        rise, fall = self.high - least, most - self.low  # how far the sum may move from each end
        if rise < 0 or fall < 0:
            return False
        if self.low == -LIMIT:
            fall = 2 * (LIMIT - 1)
        if self.high == LIMIT:
            rise = 2 * (LIMIT - 1)
        slack = min(rise, fall)
        for i in range(self.switches):
            if self.weights[i] <= slack:
                break
            charge(store, SWITCH_PRICE)
            if terms[i].size > 1:
                if self.weights[i] > rise and self.weights[i] > fall:
                    return False
                x = terms[i]
                value = self.lightest[i] if self.weights[i] > rise else x.min + x.max - self.lightest[i]
                store.narrow(x, value, value)
        if widest <= slack:
            return True
        for i in range(self.switches, count):
            x, size = terms[i], abs(coeffs[i])
            low, high = x.min, x.max
            if size * (high - low) > slack:
                up: i64 = rise if coeffs[i] > 0 else fall
                down: i64 = fall if coeffs[i] > 0 else rise
                if size != 1:
                    up, down = up // size, down // size
                if up < high - low and not set_max(store, x, low + up):
                    return False
                if down < high - low and not set_min(store, x, high - down):
                    return False
        return True

    def signed_terms(self, sign: i64) -> list[tuple[int, int]]:
        return [(sign * self.coeffs[i], self.terms[i].id) for i in range(self.arity)]

    def equation(self) -> Form | None:
        return (self.signed_terms(1), self.low) if self.low == self.high else None

    def limits(self, x: cython.int) -> list[list[Form]]:
        return [[(self.signed_terms(1), self.high)], [(self.signed_terms(-1), -self.low)]]

    @cython.cfunc
    @cython.exceptval(check=False)
    def refute(self, past: Past, sign: i64, limit: i64) -> cython.bint:
        """Show that sign × sum exceeds the limit. Any excess drops light terms, then weakens the rest."""
        terms, coeffs = self.terms, self.coeffs
        slack: i64 = -limit - 1
        for i in range(self.arity):
            coeff = sign * coeffs[i]
            slack += coeff * (past.low(terms[i]) if coeff > 0 else past.high(terms[i]))
        if slack < 0:
            return False
        weakest: cython.int = -1
        for i in range(self.arity - 1, -1, -1):
            x, coeff = terms[i], sign * coeffs[i]
            bound = past.low(x) if coeff > 0 else past.high(x)
            gain = coeff * (bound - (past.free_low(x) if coeff > 0 else past.free_high(x)))
            if gain <= slack:
                slack -= gain
            elif weakest < 0 and i >= self.switches:
                weakest = i
            else:
                past.cite(x, AT_LEAST if coeff > 0 else AT_MOST, bound)
        if weakest >= 0:
            x, coeff = terms[weakest], sign * coeffs[weakest]
            if coeff > 0:
                past.cite_low(x, past.low(x) - slack // coeff)
            else:
                past.cite_high(x, past.high(x) + slack // -coeff)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        if self.high != LIMIT and self.refute(past, 1, self.high):
            return True
        return self.low != -LIMIT and self.refute(past, -1, -self.low)


@cython.final
@cython.cclass
class LinearNotEqual(Propagator):
    """Σ coeffs[i] * scope[i] != forbidden, over distinct variables. Domain consistent."""

    coeffs: Longs
    forbidden: i64

    def __init__(self, store: Store, scope: Sequence[int], coeffs: Sequence[int], forbidden: i64) -> None:
        Propagator.__init__(self, store, scope)
        self.coeffs = store.arena.longs_of(coeffs)
        self.forbidden = forbidden
        for i in range(self.arity):
            self.watch_fixed(store, self.scope[i])

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        rest, free = self.forbidden, -1
        for i in range(self.arity):
            if self.scope[i].size == 1:
                rest -= self.coeffs[i] * self.scope[i].min
            elif free >= 0:
                return True
            else:
                free = i
        if free < 0:
            return rest != 0
        return rest % self.coeffs[free] != 0 or remove(store, self.scope[free], rest // self.coeffs[free])
