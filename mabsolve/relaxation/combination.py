"""An exact sum of multiples of rows."""

import cython
from cython.cimports.libc.math import frexp, ldexp
from cython.cimports.mabsolve.propagation.kernel import Arena, Price, Store, i64
from cython.cimports.mabsolve.relaxation.combination import add_coeff
from cython.cimports.mabsolve.relaxation.rows import RowArray, Rows

TERM_PRICE = cython.declare(Price, 2)  # the work of adding one term


def safe_scale(reach: cython.double) -> cython.double:
    """Return a power of two that keeps this reach under 2^59, or 0 if it is not finite and positive.

    Rounding to an integer at most doubles a multiplier, so sums stay under 2^60, far from an overflow.
    """
    if not 1e-100 < reach < 1e100:
        return 0.0
    exponent: cython.int = 0
    frexp(reach, cython.address(exponent))
    return ldexp(1.0, 59 - exponent)


class Combination:
    """Σ coeffs[j] × column j <= limit. The caller chooses multipliers by `safe_scale`."""

    def __init__(self, store: Store, n_columns: int) -> None:
        self.store, self.arena = store, Arena()
        self.coeffs, self.support = self.arena.longs(n_columns), self.arena.ints(n_columns + 1)
        self.listed = cython.cast(cython.p_char, self.arena.block(n_columns))
        self.count = self.limit = 0

    def clear(self) -> None:
        for k in range(self.count):
            self.coeffs[self.support[k]] = self.listed[self.support[k]] = 0
        self.store.work += self.count
        self.count = self.limit = 0

    def add_row(self, rows: Rows, row: RowArray, multiplier: i64, side: i64) -> None:
        terms = rows.terms + row.start
        for k in range(row.count):
            add_coeff(self, terms[k].column, multiplier * terms[k].coeff)
        self.limit += multiplier * side
        self.store.work += TERM_PRICE * (4 + row.count)
