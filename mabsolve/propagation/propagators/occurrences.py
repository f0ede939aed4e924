"""Many element constraints that each look for a constant in the same small matrix, as in a quasigroup."""

from collections.abc import Sequence
from typing import Any

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    LIMIT,
    Past,
    Price,
    Propagator,
    Store,
    Var,
    Words,
    assign,
    bit,
    charge,
    i64,
    lowest_bit,
    save,
    u64,
)
from cython.cimports.mabsolve.propagation.propagators.windows import keep_at, values_at

LOST_VALUE_PRICE = cython.declare(Price, 15)  # each value that a cell loses
SEARCHER_PRICE = cython.declare(Price, 10)  # each searcher that is told of the loss


@cython.final
@cython.cclass
class Occurrences(Propagator):
    """For each of 64 values and each row, the columns whose cell can take it. It only wakes each `Searcher`.

    It appends itself to `shared`, where they find it. scope is the cells, then the indexes of its searchers,
    so that the constraint graph joins what depends on each other.
    """

    height: cython.int
    width: cython.int
    base: i64
    seen: Words  # trailed, like the next. By cell: its values when last seen
    columns: Words  # by value * height + row
    searchers: cython.pp_void  # by value: the first of a chain

    def __init__(
        self, store: Store, scope: Sequence[int], height: int, width: int, base: int, shared: list[Any]
    ) -> None:
        Propagator.__init__(self, store, scope)
        self.height, self.width, self.base = height, width, base
        self.seen, self.columns = store.arena.words(height * width), store.arena.words(64 * height)
        self.searchers = cython.cast(cython.pp_void, store.arena.words(64))
        for cell in range(self.height * self.width):
            self.watch(store, self.scope[cell], DOMAIN, cell)
            self.seen[cell] = values_at(self.scope[cell], self.base)
            for k in range(64):
                if self.seen[cell] & bit(k):
                    self.columns[k * self.height + cell // self.width] |= bit(cell % self.width)
        shared.append(self)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        lost = self.seen[tag] & ~values_at(self.scope[tag], self.base)
        if not lost:
            return True
        save(store, self.seen + tag)
        self.seen[tag] ^= lost
        r, c = tag // self.width, tag % self.width
        while lost:
            k = lowest_bit(lost)
            lost &= lost - 1
            charge(store, LOST_VALUE_PRICE)
            columns = self.columns + k * self.height + r
            save(store, columns)
            columns[0] ^= bit(c)
            searcher = self.searchers[k]
            while searcher:
                charge(store, SEARCHER_PRICE)
                if not cython.cast(Searcher, searcher).lose(store, r, c):
                    return False
                searcher = cython.cast(Searcher, searcher).following
        return True


@cython.final
@cython.cclass
class Searcher(Propagator):
    """The cell at the scope's row and column takes `value`. Domain consistent over distinct variables.

    Its scope leaves the cells out, so a failure weighs on the two indexes.
    """

    row: Var
    column: Var
    top: i64
    left: i64
    value: i64
    cells: cython.pointer[Var]
    height: cython.int
    width: cython.int
    columns: Words  # by row
    following: cython.p_void

    def __init__(
        self, store: Store, scope: Sequence[int], top: int, left: int, value: int, shared: list[Any]
    ) -> None:
        Propagator.__init__(self, store, scope)
        matrix: Occurrences = shared[0]
        self.row, self.column = self.scope[0], self.scope[1]
        self.top, self.left, self.value = top, left, value
        k = self.value - matrix.base
        self.cells, self.width, self.columns = matrix.scope, matrix.width, matrix.columns + k * matrix.height
        self.height = matrix.height
        self.following = matrix.searchers[k]
        matrix.searchers[k] = cython.cast(cython.p_void, self)
        self.idempotent = True
        self.watch_all(store, DOMAIN)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def lose(self, store: Store, r: cython.int, c: cython.int) -> cython.bint:
        if (
            self.retired
            or not values_at(self.column, self.left) >> c & values_at(self.row, self.top) >> r & 1
        ):
            return True
        store.cause = self.id
        return self.propagate(store)

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        row, column = self.row, self.column
        waiting, present = values_at(row, self.top), values_at(column, self.left)
        rows: u64 = 0
        columns: u64 = 0
        while waiting:
            r = lowest_bit(waiting)
            waiting &= waiting - 1
            rows |= cython.cast(u64, self.columns[r] & present != 0) << r
            columns |= self.columns[r]
        if not keep_at(store, row, self.top, rows) or not keep_at(store, column, self.left, columns):
            return False
        if row.size > 1 or column.size > 1:
            return True
        cell = self.cells[(row.min - self.top) * self.width + column.min - self.left]
        return assign(store, cell, self.value) and self.retire(store)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        r = past.after(self.row, -LIMIT)
        while r < LIMIT:
            c = past.after(self.column, -LIMIT)
            while c < LIMIT:
                if not past.refute_value(self.cells[(r - self.top) * self.width + c - self.left], self.value):
                    return False
                c = past.after(self.column, c)
            r = past.after(self.row, r)
        Propagator.cite_reads(self, past)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def cite_reads(self, past: Past) -> cython.void:
        Propagator.cite_reads(self, past)
        for cell in range(self.height * self.width):
            past.cite_domain(self.cells[cell])
