"""Rows with integer coefficients."""

from __future__ import annotations

from collections.abc import Iterable

import cython
from cython.cimports.libc.limits import INT_MAX
from cython.cimports.libc.math import fabs, sqrt
from cython.cimports.libc.stdlib import free
from cython.cimports.mabsolve.propagation.arena import resize
from cython.cimports.mabsolve.propagation.kernel import LIMIT, i64
from cython.cimports.mabsolve.relaxation.rows import Columns, Row, RowArray, Term, Terms, add_term, magnitude


class Rows:
    """A growing list. Its owner sets `columns`, and keeps them alive."""

    def __init__(self) -> None:
        self.columns: Columns = cython.NULL
        self.items: RowArray = cython.NULL
        self.terms: Terms = cython.NULL
        self.count = self.room = self.n_terms = self.term_room = 0

    def __dealloc__(self) -> None:
        free(self.items)
        free(self.terms)

    def open(self, most_terms: cython.int) -> cython.int:
        """Begin a row, which `add_term` fills. Pointers to rows and terms become stale."""
        if self.count == self.room:
            if not resize(cython.address(self.items), (2 * self.room + 16) * cython.sizeof(Row)):
                raise MemoryError
            self.room = 2 * self.room + 16
        needed: i64 = cython.cast(i64, self.n_terms) + most_terms
        if needed > self.term_room:
            if 2 * needed > INT_MAX or not resize(
                cython.address(self.terms), 2 * needed * cython.sizeof(Term)
            ):
                raise MemoryError
            self.term_room = 2 * needed
        self.items[self.count].start = self.n_terms
        return 0

    def close(self, low: i64, high: i64) -> RowArray:
        row = self.items + self.count
        row.count, row.low, row.high, row.place, row.used_at = self.n_terms - row.start, low, high, -1, 0
        self.count += 1
        self.measure(row)
        return row

    def measure(self, row: RowArray) -> None:
        reach: cython.double = max(
            abs(row.low) if row.low > -LIMIT else 0, abs(row.high) if row.high < LIMIT else 0
        )
        squares, largest = 0.0, 0.0
        for k in range(row.start, row.start + row.count):
            size, column = fabs(self.terms[k].coeff), self.columns + self.terms[k].column
            reach += size * magnitude(column)
            squares += size * size
            largest = max(largest, size * column.scale)
        row.reach, row.norm, row.scale = reach, max(sqrt(squares), 1.0), 1 / max(largest, 1.0)

    def copy(self, source: Rows, index: cython.int) -> cython.int:
        row = source.items + index
        self.open(row.count)
        for k in range(row.start, row.start + row.count):
            add_term(self, source.terms[k].column, source.terms[k].coeff)
        self.close(row.low, row.high)
        return 0

    def append(self, terms: Iterable[tuple[int, int]], low: int | None, high: int | None) -> None:
        """Add a row from Python: pairs of a column and a coefficient, and its sides."""
        listed = list(terms)
        self.open(len(listed))
        for column, coeff in listed:
            add_term(self, column, coeff)
        self.close(-LIMIT if low is None else low, LIMIT if high is None else high)

    def listed(self, index: cython.int) -> tuple[dict[int, int], int | None, int | None]:
        if not 0 <= index < self.count:
            raise IndexError(index)
        row = self.items + index
        terms = {self.terms[k].column: self.terms[k].coeff for k in range(row.start, row.start + row.count)}
        return terms, None if row.low == -LIMIT else row.low, None if row.high == LIMIT else row.high
