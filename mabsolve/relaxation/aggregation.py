"""Cuts from one row of the problem, or from a few that are added up along a path."""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.mabsolve.propagation.kernel import Arena, Ints, Longs, Store, i64
from cython.cimports.mabsolve.relaxation.relaxation import Relaxation
from cython.cimports.mabsolve.relaxation.rounding import Rounding
from cython.cimports.mabsolve.relaxation.rows import RowArray, activity

LONGEST_PATH = cython.declare(cython.int, 6)  # in rows
MOST_SLACK = cython.declare(cython.double, 0.5)  # of a first row, as a share of its largest coefficient
INSIDE = cython.declare(
    cython.double, 1e-3
)  # the least distance from its bounds of a column that is eliminated
LARGEST_REACH = cython.declare(cython.double, 2.0**56)


@cython.final
@cython.cclass
class Aggregation:
    """The separation of Marchand and Wolsey (2001).

    A wide column that lies between its bounds weakens rounding. It is replaced by its bound in terms of a 0/1
    column, if it has one that is tight, or else eliminated by adding a multiple of another tight row.
    """

    relaxation: Relaxation
    rounding: Rounding
    store: Store
    arena: Arena
    path: Ints  # rows
    multipliers: Longs
    length: cython.int
    following: cython.int  # the row to start from in the next round

    def __init__(self, relaxation: Relaxation, rounding: Rounding) -> None:
        self.relaxation, self.rounding, self.store, self.arena = (
            relaxation,
            rounding,
            relaxation.store,
            Arena(),
        )
        self.path, self.multipliers = self.arena.ints(LONGEST_PATH), self.arena.longs(LONGEST_PATH)

    def separate(self, end: i64) -> None:
        """Add cuts to the rounding's `found`, until the store's work reaches `end`."""
        pool, count = self.relaxation.pool, self.relaxation.simplex.n_rows
        for _ in range(count):
            self.following = (self.following + 1) % count
            index = pool.active[self.following]
            row = pool.rows.items + index
            if self.store.work > end:
                break
            # Unit coefficients on 0/1 columns leave nothing to round.
            if index < pool.n_stated and row.scale < 1 and self.slack(row) * row.scale < MOST_SLACK:
                self.start_from(index)

    @cython.cfunc
    @cython.exceptval(check=False)
    def slack(self, row: RowArray) -> cython.double:
        total = activity(self.relaxation.pool.rows, row, self.relaxation.point)
        self.store.work += 5 + row.count
        return min(row.high - total, total - row.low)

    @cython.cfunc
    def start_from(self, index: cython.int) -> cython.int:
        rounding, rows = self.rounding, self.relaxation.pool.rows
        row = rows.items + index
        self.path[0], self.multipliers[0], self.length = index, 1, 1
        while True:
            for sign in range(-1, 2, 2):
                if not self.add_up(sign):
                    return 0
                rounding.shift_columns()
                rounding.round_by(rounding.best_divisor())
            if self.length == LONGEST_PATH or not (self.add_up(1) and self.extend()):
                break
        return self.store.spend(row.count)

    @cython.cfunc
    def add_up(self, sign: i64) -> cython.int:
        """Give the rounding the sum of the path, with the variable bounds put in. False if too large."""
        rounding, rows, total = self.rounding, self.relaxation.pool.rows, self.rounding.total
        reach = 0.0
        for k in range(self.length):
            reach += fabs(self.multipliers[k]) * rows.items[self.path[k]].reach
        if reach > LARGEST_REACH:
            return False
        rounding.begin()
        for k in range(self.length):
            rounding.add_row(self.path[k], sign * self.multipliers[k])
        for k in range(total.count):
            j = total.support[k]
            index = self.tight_row(j, True) if total.coeffs[j] and self.depth_of(j) > INSIDE else -1
            if index >= 0 and abs(coeff := self.coeff_in(index, j)) == 1:
                reach += fabs(total.coeffs[j]) * rows.items[index].reach
                if reach > LARGEST_REACH:
                    return False
                rounding.add_row(index, -total.coeffs[j] * coeff)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def depth_of(self, j: cython.int) -> cython.double:
        """Return how far a wide column is from its bounds, or 0 for a 0/1 column."""
        column, value = self.relaxation.columns + j, self.relaxation.point[j]
        return (
            min(value - column.root_low, column.root_high - value)
            if column.root_high - column.root_low > 1
            else 0.0
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def coeff_in(self, index: cython.int, j: cython.int) -> i64:
        rows = self.relaxation.pool.rows
        for k in range(rows.items[index].start, rows.items[index].start + rows.items[index].count):
            if rows.terms[k].column == j:
                return rows.terms[k].coeff
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def tight_row(self, j: cython.int, as_bound: cython.bint) -> cython.int:
        """Return the shortest tight row of the problem that has the column and is not on the path, or -1.

        With `as_bound`, its only other column must be a 0/1 column.
        """
        pool, columns = self.relaxation.pool, self.relaxation.simplex.columns
        best: cython.int = -1
        for k in range(columns.start[j], columns.start[j + 1]):
            index = pool.active[columns.entries[k].index]
            row = pool.rows.items + index
            usable: cython.bint = index < pool.n_stated and (
                best < 0 or row.count < pool.rows.items[best].count
            )
            if usable and as_bound:
                usable = row.count == 2
                if usable:
                    other = (
                        pool.rows.columns
                        + pool.rows.terms[row.start].column
                        + pool.rows.terms[row.start + 1].column
                        - j
                    )
                    usable = other.root_high - other.root_low == 1
            for step in range(self.length):
                usable = usable and self.path[step] != index
            if usable and self.slack(row) * row.scale < INSIDE:
                best = index
        self.store.work += 8 * (columns.start[j + 1] - columns.start[j])
        return best

    @cython.cfunc
    def extend(self) -> cython.int:
        """Eliminate the wide column that is deepest inside its bounds. Return False if none can be."""
        total = self.rounding.total
        chosen: cython.int = -1
        index: cython.int = -1
        deepest = INSIDE
        for k in range(total.count):
            j = total.support[k]
            if total.coeffs[j] and self.depth_of(j) > deepest and (found := self.tight_row(j, False)) >= 0:
                chosen, index, deepest = j, found, self.depth_of(j)
        if chosen < 0:
            return False
        own, theirs = total.coeffs[chosen], self.coeff_in(index, chosen)
        factor: i64 = abs(theirs) if own % theirs else 1
        if fabs(own) * factor > 2.0**30:
            return False
        for k in range(self.length):
            if fabs(self.multipliers[k]) * factor > 2.0**30:
                return False
            self.multipliers[k] *= factor
        self.path[self.length], self.multipliers[self.length] = index, -own * factor // theirs
        self.length += 1
        return True
