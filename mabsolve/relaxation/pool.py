"""Which rows are in the simplex: they enter when violated, and leave when they have long been slack."""

import cython
from cython.cimports.mabsolve.propagation.kernel import LIMIT, Arena, Doubles, Store, i64
from cython.cimports.mabsolve.relaxation.rows import Rows, activity
from cython.cimports.mabsolve.simplex.dual import Simplex

MOST_CUTS = 20_000
"""In one solve."""
LEAST_VIOLATION = cython.declare(cython.double, 1e-5)  # as a distance from the row
LEAST_BATCH = cython.declare(
    cython.int, 100
)  # how many violated rows may enter at once; or as many as are in
IDLE_SOLVES = cython.declare(i64, 100)  # after which a slack row may leave


class Pool:
    def __init__(self, store: Store, simplex: Simplex, rows: Rows) -> None:
        self.store, self.arena, self.simplex, self.rows = store, Arena(), simplex, rows
        self.n_stated, self.capacity = rows.count, rows.count + MOST_CUTS
        self.active, self.waiting = self.arena.ints(simplex.most_rows), self.arena.ints(self.capacity)
        self.scores = self.arena.doubles(self.capacity)
        self.indexes, self.coeffs = self.arena.ints(simplex.n_columns), self.arena.doubles(simplex.n_columns)
        self.flags = cython.cast(cython.p_char, self.arena.block(max(simplex.most_rows, simplex.n_columns)))
        self.n_waiting = self.solves = 0
        for index in range(rows.count):
            self.waiting[index] = index
        self.n_waiting = rows.count

    def is_full(self) -> cython.bint:
        return self.simplex.n_rows == self.simplex.most_rows or self.rows.count == self.capacity

    def activate(self, index: cython.int) -> cython.int:
        """An open side gets the bound that the columns imply, since the simplex needs two."""
        row, terms, columns = self.rows.items + index, self.rows.terms, self.rows.columns
        least, most = 0.0, 0.0
        for k in range(row.count):
            term = terms + row.start + k
            column = columns + term.column
            self.indexes[k], self.coeffs[k] = term.column, term.coeff * column.scale * row.scale
            least += term.coeff * (column.root_low if term.coeff > 0 else column.root_high)
            most += term.coeff * (column.root_high if term.coeff > 0 else column.root_low)
        low: cython.double = row.low if row.low > -LIMIT else min(least, row.high) - 1 / row.scale
        high: cython.double = row.high if row.high < LIMIT else max(most, row.low) + 1 / row.scale
        row.place, row.used_at = self.simplex.n_rows, self.solves
        self.active[row.place] = index
        self.simplex.add_row(self.indexes, self.coeffs, row.count, low * row.scale, high * row.scale)
        return self.store.spend(20 + 6 * row.count)

    def add_cut(self, source: Rows, index: cython.int) -> cython.int:
        if self.is_full():
            return False
        self.rows.copy(source, index)
        self.activate(self.rows.count - 1)
        return True

    def add_violated(self, point: Doubles) -> cython.int:
        """Activate the waiting rows that the point violates most. Return how many."""
        rows, waiting, scores = self.rows, self.waiting, self.scores
        count: cython.int = 0
        work: i64 = 0
        for k in range(self.n_waiting):
            row = rows.items + waiting[k]
            total = activity(rows, row, point)
            work += 4 + row.count
            excess = max(row.low - total, total - row.high)
            if excess > LEAST_VIOLATION * row.norm:
                waiting[k], waiting[count], scores[count] = waiting[count], waiting[k], excess / row.norm
                count += 1
        self.store.spend(work)
        if not count:
            return 0
        self.retire(IDLE_SOLVES, False)
        wanted: cython.int = min(
            max(LEAST_BATCH, self.simplex.n_rows), self.simplex.most_rows - self.simplex.n_rows
        )
        threshold, mean = 0.0, 0.0
        if count > wanted:
            for k in range(count):
                mean += scores[k] / count
            threshold = 0.999 * mean
        added: cython.int = 0
        for k in range(count - 1, -1, -1):
            if added < wanted and scores[k] >= threshold:
                self.activate(waiting[k])
                self.n_waiting -= 1
                waiting[k] = waiting[self.n_waiting]
                added += 1
        return added

    def note_tight(self) -> None:
        simplex = self.simplex
        self.solves += 1
        for i in range(simplex.n_rows):
            if simplex.basis.position_of[simplex.n_columns + i] < 0:
                self.rows.items[self.active[i]].used_at = self.solves
        self.store.work += 2 * simplex.n_rows

    def retire(self, idle: i64, drop_cuts: cython.bint) -> cython.int:
        """Take out the rows that have been slack for so many solves. They wait again, unless dropped."""
        simplex, kept = self.simplex, self.flags
        count: cython.int = 0
        for i in range(simplex.n_rows):
            row = self.rows.items + self.active[i]
            kept[i] = simplex.basis.position_of[simplex.n_columns + i] < 0 or self.solves - row.used_at < idle
            row.place = count if kept[i] else -1
            if kept[i]:
                self.active[count] = self.active[i]
                count += 1
            elif not (drop_cuts and self.active[i] >= self.n_stated):
                self.waiting[self.n_waiting] = self.active[i]
                self.n_waiting += 1
        if count < simplex.n_rows:
            simplex.keep_rows(kept)
        return 0

    def drop_cuts(self) -> None:
        """Drop them all, even the tight ones, for which the simplex must begin again."""
        if self.rows.count > self.n_stated:
            self.simplex.forget_basis()
            self.retire(-1, True)

    def drop_fixed(self, n_columns: cython.int) -> cython.int:
        """At the root, move the terms of the fixed nonbasic columns into the sides, and forget idle rows."""
        rows, simplex, fixed = self.rows, self.simplex, self.flags
        for j in range(n_columns):
            fixed[j] = (
                rows.columns[j].root_low == rows.columns[j].root_high and simplex.basis.position_of[j] < 0
            )
        waiting: cython.int = 0
        for k in range(self.n_waiting + simplex.n_rows):
            index = self.waiting[k] if k < self.n_waiting else self.active[k - self.n_waiting]
            row = rows.items + index
            constant: i64 = 0
            least: i64 = 0
            most: i64 = 0
            end = row.start
            for at in range(row.start, row.start + row.count):
                term = rows.terms[at]
                column = rows.columns + term.column
                if fixed[term.column]:
                    constant += term.coeff * column.root_low
                else:
                    least += term.coeff * (column.root_low if term.coeff > 0 else column.root_high)
                    most += term.coeff * (column.root_high if term.coeff > 0 else column.root_low)
                    rows.terms[end] = term
                    end += 1
            self.store.spend(10 + 5 * row.count)
            row.count = end - row.start
            row.low -= constant if row.low > -LIMIT else 0
            row.high -= constant if row.high < LIMIT else 0
            row.reach += abs(constant)
            if k < self.n_waiting and (least < row.low or most > row.high):
                self.waiting[waiting] = index
                waiting += 1
        self.n_waiting = waiting
        return simplex.drop_columns(fixed)
