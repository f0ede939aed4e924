"""Sparse Gaussian elimination."""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.libc.string import memcpy
from cython.cimports.mabsolve.propagation.kernel import LIMIT, Arena, Ints, Price, Store, i64
from cython.cimports.mabsolve.simplex.markowitz import Line, Lines
from cython.cimports.mabsolve.simplex.sparse import Entry, Sparse, end_line, put

STABILITY = cython.declare(
    cython.double, 0.1
)  # the least share of its column's largest entry that a pivot has
SMALLEST_PIVOT = cython.declare(cython.double, 1e-9)
LINES_SEARCHED = cython.declare(cython.int, 4)  # for one pivot, once there is a candidate
STEP_PRICE = cython.declare(Price, 60)  # the work of a pivot, besides its entries
ENTRY_PRICE = cython.declare(Price, 2)  # the work of visiting one entry


class Markowitz:
    """Each pivot is a large enough entry of least (row count − 1) × (column count − 1) (Markowitz, 1957).

    As in Suhl and Suhl (1990), only a few of the shortest lines are searched.
    """

    def __init__(self, store: Store, most: int) -> None:
        self.store, self.arena = store, Arena()
        self.pool, self.lower, self.upper = Sparse(0), Sparse(most), Sparse(most)
        self.lines = cython.cast(Lines, self.arena.block(2 * most * cython.sizeof(Line)))
        self.first = self.arena.ints(2 * most + 2)
        self.largest, self.multipliers = self.arena.doubles(most), self.arena.doubles(most)
        self.pivot_rows, self.pivot_columns = self.arena.ints(most), self.arena.ints(most)
        self.pivots, self.seen = self.arena.doubles(most), self.arena.ints(most)
        self.size = self.stamp = self.row = self.column = 0

    def load(self, columns: Sparse) -> cython.int:
        size, lines, pool = columns.lines, self.lines, self.pool
        self.size, self.stamp = size, 0
        for i in range(size):
            lines[i].start, lines[size + i].count, lines[size + i].room = columns.start[i], 0, 0
            lines[i].count = lines[i].room = columns.start[i + 1] - columns.start[i]
            self.largest[i], self.seen[i] = 0.0, 0
        pool.clear()
        pool.reserve(2 * columns.used + 1)
        for k in range(columns.used):
            pool.entries[k] = columns.entries[k]
            lines[size + columns.entries[k].index].room += 1
        pool.used = columns.used
        for i in range(size, 2 * size):
            lines[i].start = pool.used
            pool.used += lines[i].room
        for j in range(size):
            for k in range(columns.start[j], columns.start[j + 1]):
                row = lines + size + columns.entries[k].index
                pool.entries[row.start + row.count].index = j
                row.count += 1
        for i in range(2 * size + 2):
            self.first[i] = -1
        for i in range(2 * size):
            self.link(i)
        return self.store.spend(3 * ENTRY_PRICE * columns.used)

    def link(self, line: cython.int) -> None:
        first: Ints = self.first + 2 * self.lines[line].count + cython.cast(cython.int, line >= self.size)
        self.lines[line].before, self.lines[line].after = -1, first[0]
        if first[0] >= 0:
            self.lines[first[0]].before = line
        first[0] = line

    def unlink(self, line: cython.int) -> None:
        before, after = self.lines[line].before, self.lines[line].after
        if before >= 0:
            self.lines[before].after = after
        else:
            self.first[2 * self.lines[line].count + (line >= self.size)] = after
        if after >= 0:
            self.lines[after].before = before

    def widen(self, line: cython.int, more: cython.int) -> cython.int:
        """Make room for more entries of a line. Pointers into the pool become stale."""
        moved, pool = self.lines + line, self.pool
        if moved.count + more > moved.room:
            moved.room = 2 * (moved.count + more)
            pool.reserve(moved.room)
            memcpy(pool.entries + pool.used, pool.entries + moved.start, moved.count * cython.sizeof(Entry))
            moved.start = pool.used
            pool.used += moved.room
        return 0

    def take(self, line: cython.int, index: cython.int) -> cython.double:
        """Remove an entry that the line has, and return its value."""
        entries = self.pool.entries + self.lines[line].start
        k: cython.int = 0
        while entries[k].index != index:
            k += 1
        value = entries[k].value
        self.lines[line].count -= 1
        entries[k] = entries[self.lines[line].count]
        self.store.work += k + 4 * ENTRY_PRICE
        return value

    def threshold(self, column: cython.int) -> cython.double:
        if self.largest[column] == 0:
            entries = self.pool.entries + self.lines[column].start
            largest: cython.double = 0.0
            for k in range(self.lines[column].count):
                largest = max(largest, fabs(entries[k].value))
            self.largest[column] = largest
            self.store.work += self.lines[column].count
        return max(STABILITY * self.largest[column], SMALLEST_PIVOT)

    def choose(self, left: cython.int) -> cython.bint:
        """Set `row` and `column` to a pivot. Return False if the rest of the matrix is nearly zero."""
        lines, entries, size = self.lines, self.pool.entries, self.size
        best: i64 = LIMIT
        searched: cython.int = 0
        for count in range(1, left + 1):
            for is_row in range(2):
                line = self.first[2 * count + is_row]
                while line >= 0:
                    for k in range(lines[line].start, lines[line].start + count):
                        row = line - size if is_row else entries[k].index
                        column = entries[k].index if is_row else line
                        fill = cython.cast(i64, lines[size + row].count - 1) * (lines[column].count - 1)
                        if fill < best:
                            at = lines[column].start if is_row else k
                            while entries[at].index != row:
                                at += 1
                            if fabs(entries[at].value) >= self.threshold(column):
                                best, self.row, self.column = fill, row, column
                    self.store.work += 2 * ENTRY_PRICE * count
                    searched += best < LIMIT
                    if searched >= LINES_SEARCHED or best <= cython.cast(i64, count - 1) * (count - 1):
                        return True
                    line = lines[line].after
        return best < LIMIT

    def eliminate(self, step: cython.int) -> cython.int:
        size, lines, lower, upper = self.size, self.lines, self.lower, self.upper
        self.unlink(self.column)
        self.unlink(size + self.row)
        pivot = self.take(self.column, self.row)
        self.take(size + self.row, self.column)
        self.pivots[step], self.pivot_rows[step], self.pivot_columns[step] = pivot, self.row, self.column
        lower.reserve(lines[self.column].count)
        for k in range(lines[self.column].count):
            entry = self.pool.entries + lines[self.column].start + k
            self.multipliers[entry.index] = entry.value / pivot
            put(lower, entry.index, entry.value / pivot)
            self.unlink(size + entry.index)
            self.take(size + entry.index, self.column)
        end_line(lower)
        upper.reserve(lines[size + self.row].count)
        for k in range(lines[size + self.row].count):
            column = self.pool.entries[lines[size + self.row].start + k].index
            self.unlink(column)
            value = self.take(column, self.row)
            put(upper, column, value)
            if lower.start[step] < lower.used:
                self.update_column(column, value, step)
            self.largest[column] = 0
            self.link(column)
        end_line(upper)
        for k in range(lower.start[step], lower.used):
            self.multipliers[lower.entries[k].index] = 0
            self.link(size + lower.entries[k].index)
        return self.store.spend(STEP_PRICE)

    def update_column(self, column: cython.int, factor: cython.double, step: cython.int) -> cython.int:
        """Subtract a multiple of the pivot's column."""
        lower, line, multipliers, seen = self.lower, self.lines + column, self.multipliers, self.seen
        self.stamp += 1
        stamp, entries = self.stamp, self.pool.entries + line.start
        for k in range(line.count):
            entries[k].value -= factor * multipliers[entries[k].index]
            seen[entries[k].index] = stamp
        for k in range(lower.start[step], lower.used):
            row = lower.entries[k].index
            if seen[row] != stamp:
                other = self.lines + self.size + row
                self.widen(column, 1)
                self.widen(self.size + row, 1)
                entry = self.pool.entries + line.start + line.count
                entry.index, entry.value = row, -factor * multipliers[row]
                self.pool.entries[other.start + other.count].index = column
                line.count += 1
                other.count += 1
        return self.store.spend(ENTRY_PRICE * (line.count + lower.used - lower.start[step]))

    def factorise(self, columns: Sparse) -> cython.int:
        """Eliminate a square matrix, and return its rank: the number of steps."""
        self.load(columns)
        self.lower.clear()
        self.upper.clear()
        for step in range(self.size):
            if not self.choose(self.size - step):
                return step
            self.eliminate(step)
        return self.size
