"""A variable chosen by its position in a list or a matrix."""

from collections.abc import Sequence

import cython
from cython.cimports.mabsolve.propagation.kernel import (
    DOMAIN,
    LATER,
    LIMIT,
    RUN,
    Ints,
    Past,
    Price,
    Propagator,
    Store,
    Var,
    Vars,
    bit,
    charge,
    contains,
    has_index,
    i64,
    index_of,
    lowest_bit,
    next_index,
    next_value,
    overdue,
    popcount,
    set_bounds,
    u64,
    value_at,
)
from cython.cimports.mabsolve.propagation.learning.log import root_index
from cython.cimports.mabsolve.propagation.propagators.windows import equalize, intersects, keep_at, values_at

from mabsolve.propagation.forms import Form, one_of, precedes

CALL_PRICE = cython.declare(Price, 30)  # a call of `ListElement.propagate`
REACT_PRICE = cython.declare(Price, 10)  # the change of a cell that can be chosen
SPAN_PRICE = cython.declare(Price, 20)  # starting to look for cells that span the result's bounds
CELL_BOUNDS_PRICE = cython.declare(Price, 3)  # reading the bounds of one cell
CELL_WINDOW_PRICE = cython.declare(Price, 10)  # taking 64 values of one cell out of those unsupported
NARROW_CELL_PRICE = cython.declare(Price, 5)  # comparing a cell with a result that spans one word
WIDE_CELL_PRICE = cython.declare(Price, 12)  # comparing a cell with a wider result
RESULT_WORD_PRICE = cython.declare(Price, 2)  # and for each word of that result


@cython.cfunc
@cython.exceptval(check=False)
def keep_covered(store: Store, chosen: Var, cells: Vars, count: cython.int) -> cython.bint:
    """Reduce `chosen` to the values of the cells; only its bounds, if it is an interval."""
    if not chosen.bits:
        charge(store, CELL_BOUNDS_PRICE * count)
        low: i64 = LIMIT
        high: i64 = -LIMIT
        for k in range(count):
            if cells[k].min <= chosen.max and cells[k].max >= chosen.min:
                low, high = min(low, cells[k].min), max(high, cells[k].max)
        return set_bounds(store, chosen, low, high)
    start = chosen.min
    while start < LIMIT:
        if overdue(store, CELL_WINDOW_PRICE * count):
            return False
        missing = values_at(chosen, start)
        for k in range(count):
            missing &= ~values_at(cells[k], start)
            if not missing:
                break
        if missing and not keep_at(store, chosen, start, ~missing):
            return False
        start = next_value(chosen, start + 63)
    return True


@cython.final
@cython.cclass
class ListElement(Propagator):
    """scope is the cells, the index (a bitset within the list), and the chosen value.

    Domain consistent over distinct bitsets. With `narrow_scope` the cells are left out of the constraint
    graph, so that a failure weighs on the index and the value. Another scope must then join them all.
    """

    cells: Vars
    count: cython.int
    index: Var
    chosen: Var
    start: i64
    index_at: Ints  # by position
    residues: Ints
    live: Vars

    def __init__(
        self, store: Store, scope: Sequence[int], start: int, aliased: bool, narrow_scope: bool
    ) -> None:
        Propagator.__init__(self, store, scope)
        count = self.arity - 2
        self.index, self.chosen = self.scope[count], self.scope[count + 1]
        self.start = start
        self.index_at = store.arena.ints(count + 2)
        self.residues = self.index_at + count
        self.live = cython.cast(Vars, store.arena.words(count))
        self.idempotent = not aliased
        self.priority, self.price = LATER, CALL_PRICE
        for i in range(count):
            self.index_at[i] = index_of(self.index, self.start + i)
            if self.index_at[i] >= 0 and self.scope[i].size > 1:
                self.watch(store, self.scope[i], DOMAIN, i)
        self.watch(store, self.index, DOMAIN)
        self.watch(store, self.chosen, DOMAIN)
        self.cells, self.count = self.scope, count
        if narrow_scope:
            self.scope, self.arity = self.scope + count, 2

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_spanned(self, value: i64, side: cython.int) -> cython.bint:
        """Whether a bound of the result lies within the bounds of a cell that can be chosen."""
        i = self.residues[side]
        for _ in range(self.count):
            k = self.index_at[i]
            if k >= 0 and has_index(self.index, k) and self.cells[i].min <= value <= self.cells[i].max:
                self.residues[side] = i
                return True
            i = i + 1 if i + 1 < self.count else 0
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        if not has_index(self.index, self.index_at[tag]):
            return True
        charge(store, REACT_PRICE)
        chosen = self.chosen
        if chosen.size > 1:
            # A cell that still holds every value of the result has changed nothing.
            if chosen.words == 1 and not chosen.values:
                return RUN if chosen.word & ~values_at(self.cells[tag], chosen.base) else 1
            if chosen.bits or not intersects(self.cells[tag], chosen):
                return RUN
            charge(store, SPAN_PRICE + (self.count >> 1))
            return 1 if self.is_spanned(chosen.min, 0) and self.is_spanned(chosen.max, 1) else RUN
        if contains(self.cells[tag], chosen.min):
            return True
        return store.remove_index(self.index, self.index_at[tag])

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        index, chosen = self.index, self.chosen
        if index.size > 1:
            low = chosen.min
            narrow: cython.bint = chosen.max - low < 64
            wanted: u64 = values_at(chosen, low)
            covered: u64 = 0
            count = 0
            start = index.min
            while start < LIMIT:
                cell_price = (
                    NARROW_CELL_PRICE if narrow else WIDE_CELL_PRICE + RESULT_WORD_PRICE * chosen.words
                )
                if overdue(store, popcount(values_at(index, start)) * cell_price):
                    return False
                cells = self.cells + (start - self.start)
                waiting = kept = values_at(index, start)
                while waiting:
                    k = lowest_bit(waiting)
                    waiting &= waiting - 1
                    common: u64 = values_at(cells[k], low) & wanted
                    covered |= common
                    if narrow:
                        kept ^= cython.cast(u64, common == 0) << k
                    elif common or intersects(cells[k], chosen):
                        self.live[count] = cells[k]
                        count += 1
                    else:
                        kept ^= bit(k)
                if not keep_at(store, index, start, kept):
                    return False
                start = next_value(index, start + 63)
            if index.size > 1:
                if narrow:
                    return keep_at(store, chosen, low, covered)
                return keep_covered(store, chosen, self.live, count)
        if not equalize(store, self.cells[index.min - self.start], chosen):
            return False
        return chosen.size > 1 or self.retire(store)

    def limits(self, x: cython.int) -> list[list[Form]]:
        cells = [
            self.cells[i].id
            for i in range(self.count)
            if self.index_at[i] >= 0 and has_index(self.index, self.index_at[i])
        ]
        return one_of(self.chosen.id, cells)

    def equation(self) -> Form | None:
        if self.index.size > 1:
            return None
        return precedes(self.chosen.id, 0, self.cells[self.index.min - self.start].id)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        index, chosen = self.index, self.chosen
        low, high = past.free_low(chosen), past.free_high(chosen)
        lost = past.cleared_mask(index)
        for w in range(index.words):
            indexes, present = past.free_word(index, w), past.word(index, w)
            while indexes:
                k = lowest_bit(indexes)
                indexes &= indexes - 1
                cell = self.cells[value_at(index, (w << 6) + k) - self.start]
                if present & bit(k):
                    if not past.refute_equality(cell, chosen, 0):
                        return False
                elif (
                    past.free_has(cell, low)
                    if low == high
                    else past.free_low(cell) <= high and past.free_high(cell) >= low
                ):
                    lost[w] |= bit(k)
        past.cite_absent_indexes(index, lost)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def cite_reads(self, past: Past) -> cython.void:
        for i in range(self.count + 2):
            past.cite_domain(self.cells[i])


@cython.final
@cython.cclass
class MatrixElement(Propagator):
    """scope is the cells row by row, the row and the column (bitsets within the matrix), and the value.

    Domain consistent over distinct bitsets. Each row and column remembers the cell that supported it.
    """

    row: Var
    column: Var
    chosen: Var
    row_index: Ints  # by cell
    column_index: Ints
    row_offset: Ints  # by index of the row: the position of its first cell
    column_offset: Ints
    row_residue: Ints  # by index of the row: an index of the column
    column_residue: Ints
    live: Vars

    def __init__(
        self, store: Store, scope: Sequence[int], width: cython.int, top: i64, left: i64, aliased: bool
    ) -> None:
        Propagator.__init__(self, store, scope)
        count = self.arity - 3
        self.row, self.column, self.chosen = self.scope[count], self.scope[count + 1], self.scope[count + 2]
        self.row_index = store.arena.ints(2 * (count + self.row.capacity + self.column.capacity))
        self.column_index = self.row_index + count
        self.row_offset = self.column_index + count
        self.row_residue = self.row_offset + self.row.capacity
        self.column_offset = self.row_residue + self.row.capacity
        self.column_residue = self.column_offset + self.column.capacity
        self.live = cython.cast(Vars, store.arena.words(count))
        self.idempotent = not aliased
        self.priority = LATER
        for cell in range(count):
            r = self.row_index[cell] = index_of(self.row, top + cell // width)
            c = self.column_index[cell] = index_of(self.column, left + cell % width)
            if r >= 0 and c >= 0:
                self.row_offset[r], self.column_offset[c] = cell - cell % width, cell % width
                if self.scope[cell].size > 1:
                    self.watch(store, self.scope[cell], DOMAIN, cell)
        for i in range(count, self.arity):
            self.watch(store, self.scope[i], DOMAIN)

    @cython.cfunc
    @cython.exceptval(check=False)
    def react(self, store: Store, tag: cython.int) -> cython.int:
        if not has_index(self.row, self.row_index[tag]) or not has_index(self.column, self.column_index[tag]):
            return True
        return 1 if self.chosen.size == 1 and contains(self.scope[tag], self.chosen.min) else RUN

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def fits(self, cell: Var) -> cython.bint:
        return contains(cell, self.chosen.min) if self.chosen.size == 1 else intersects(cell, self.chosen)

    @cython.cfunc
    @cython.exceptval(check=False)
    def revise(
        self, store: Store, x: Var, offsets: Ints, residues: Ints, y: Var, across: Ints
    ) -> cython.bint:
        """Remove the lines of x in which no line of y crosses a cell that fits."""
        i = x.first
        while i >= 0:
            line = self.scope + offsets[i]
            j = residues[i]
            if not has_index(y, j) or not self.fits(line[across[j]]):
                if overdue(store, y.size * (1 + self.chosen.words)):
                    return False
                j = y.first
                while j >= 0 and not self.fits(line[across[j]]):
                    j = next_index(y, j)
                if j >= 0:
                    residues[i] = j
                elif not store.remove_index(x, i):
                    return False
            i = next_index(x, i)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self, store: Store) -> cython.bint:
        row, column, chosen = self.row, self.column, self.chosen
        if not self.revise(store, row, self.row_offset, self.row_residue, column, self.column_offset):
            return False
        if not self.revise(store, column, self.column_offset, self.column_residue, row, self.row_offset):
            return False
        if row.size == 1 and column.size == 1:
            cell = self.scope[self.row_offset[row.first] + self.column_offset[column.first]]
            return equalize(store, cell, chosen) and (chosen.size > 1 or self.retire(store))
        if chosen.size == 1:
            return True
        count = 0
        r = row.first
        while r >= 0:
            c = column.first
            while c >= 0:
                self.live[count] = self.scope[self.row_offset[r] + self.column_offset[c]]
                count += 1
                c = next_index(column, c)
            r = next_index(row, r)
        return keep_covered(store, chosen, self.live, count)

    def limits(self, x: cython.int) -> list[list[Form]]:
        # A cell that cannot be chosen may still lie in a row and a column that can.
        cells = [
            self.scope[i].id
            for i in range(self.arity - 3)
            if min(self.row_index[i], self.column_index[i]) >= 0
            and has_index(self.row, self.row_index[i])
            and has_index(self.column, self.column_index[i])
            and self.fits(self.scope[i])
        ]
        return one_of(self.chosen.id, cells)

    def equation(self) -> Form | None:
        if self.row.size > 1 or self.column.size > 1:
            return None
        cell = self.scope[self.row_offset[self.row.first] + self.column_offset[self.column.first]]
        return precedes(self.chosen.id, 0, cell.id)

    @cython.cfunc
    @cython.exceptval(check=False)
    def explain(self, past: Past) -> cython.bint:
        row, column = self.row, self.column
        r = past.after(row, -LIMIT)
        while r < LIMIT:
            line = self.scope + self.row_offset[root_index(row, r)]
            c = past.after(column, -LIMIT)
            while c < LIMIT:
                if not past.refute_equality(line[self.column_offset[root_index(column, c)]], self.chosen, 0):
                    return False
                c = past.after(column, c)
            r = past.after(row, r)
        past.cite_domain(row)
        past.cite_domain(column)
        return True
