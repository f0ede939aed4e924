"""Which variables are basic, and the factors of their matrix."""

import cython
from cython.cimports.libc.math import fabs
from cython.cimports.mabsolve.propagation.kernel import Arena, Doubles, Price, Store, i64
from cython.cimports.mabsolve.simplex.markowitz import Markowitz
from cython.cimports.mabsolve.simplex.sparse import Entries, Sparse, end_line, line_times, put, subtract_line

MOST_UPDATES = cython.declare(cython.int, 128)  # between two factorisations
NEGLIGIBLE = cython.declare(cython.double, 1e-13)
ENTRY_PRICE = cython.declare(Price, 4)  # the work of copying one entry or one position while factorising


class Basis:
    """B = L U, and one eta matrix for each update: the product form of Dantzig and Orchard-Hays (1954).

    Only the basic columns in the rows of nonbasic slacks are eliminated. The rest of them goes straight to U.
    """

    def __init__(self, store: Store, n_columns: int, most_rows: int) -> None:
        self.store, self.arena = store, Arena()
        most = min(n_columns, most_rows)
        self.markowitz = Markowitz(store, most)
        self.n_columns = n_columns
        self.n_rows = self.n_pivots = 0
        self.factorisations = self.factorising_work = self.eta_work = 0
        arena = self.arena
        self.variable_at, self.position_of = arena.ints(most_rows), arena.ints(n_columns + most_rows)
        for j in range(self.n_columns):
            self.position_of[j] = -1
        self.row_at, self.place_of = arena.ints(most_rows), arena.ints(most_rows)
        self.chosen, self.step_of, self.lower_steps = arena.ints(most), arena.ints(most), arena.ints(most)
        self.reciprocals = arena.doubles(most)
        self.core, self.lower, self.upper_columns = Sparse(most), Sparse(most), Sparse(most)
        self.upper_rows, self.etas = Sparse(most_rows), Sparse(MOST_UPDATES)
        self.eta_positions, self.eta_reciprocals = arena.ints(MOST_UPDATES), arena.doubles(MOST_UPDATES)

    def select_core(self, columns: Sparse, n_rows: cython.int) -> cython.int:
        """Put the rows of nonbasic slacks first, and return their number."""
        size: cython.int = 0
        for i in range(n_rows):
            if self.position_of[self.n_columns + i] < 0:
                self.place_of[i], self.row_at[size] = size, i
                size += 1
            else:
                self.place_of[i] = n_rows
        core = self.core
        core.clear()
        for j in range(self.n_columns):
            if self.position_of[j] >= 0:
                self.chosen[core.lines] = j
                core.reserve(columns.start[j + 1] - columns.start[j])
                for k in range(columns.start[j], columns.start[j + 1]):
                    if self.place_of[columns.entries[k].index] < size:
                        put(core, self.place_of[columns.entries[k].index], columns.entries[k].value)
                end_line(core)
        return size

    def factorise(self, columns: Sparse, n_rows: cython.int) -> cython.int:
        """Factorise the variables that have a position, and give them new ones.

        If they are dependent, slacks take the places of some columns.
        """
        began, markowitz = self.store.work, self.markowitz
        self.n_rows = n_rows
        while True:
            size = self.select_core(columns, n_rows)
            self.n_pivots = markowitz.factorise(self.core)
            if self.n_pivots == size:
                break
            for k in range(size):
                self.position_of[self.chosen[k]], self.position_of[self.n_columns + self.row_at[k]] = -1, 0
            for k in range(self.n_pivots):
                self.position_of[self.chosen[markowitz.pivot_columns[k]]] = 0
                self.position_of[self.n_columns + self.row_at[markowitz.pivot_rows[k]]] = -1
        self.arrange(columns)
        self.etas.clear()
        self.factorisations += 1
        self.store.spend(
            self.n_columns + ENTRY_PRICE * (2 * n_rows + 2 * self.upper_rows.used + self.lower.used)
        )
        self.factorising_work, self.eta_work = self.store.work - began, 0
        return 0

    def arrange(self, columns: Sparse) -> cython.int:
        """Number the positions and the rows by the steps of the elimination, and copy the factors."""
        markowitz, size, lower, upper = self.markowitz, self.n_pivots, self.lower, self.upper_columns
        for step in range(size):
            self.place_of[self.row_at[markowitz.pivot_rows[step]]] = step
            self.step_of[markowitz.pivot_columns[step]] = step
            self.variable_at[step] = self.chosen[markowitz.pivot_columns[step]]
            self.reciprocals[step] = 1 / markowitz.pivots[step]
        lower.clear()
        lower.reserve(markowitz.lower.used)
        for step in range(size):
            for k in range(markowitz.lower.start[step], markowitz.lower.start[step + 1]):
                entry = markowitz.lower.entries + k
                put(lower, self.place_of[self.row_at[entry.index]], entry.value)
            if lower.used > lower.start[lower.lines]:
                self.lower_steps[lower.lines] = step
                end_line(lower)
        position = size
        for i in range(self.n_rows):
            if self.position_of[self.n_columns + i] >= 0:
                self.place_of[i], self.variable_at[position] = position, self.n_columns + i
                position += 1
            self.row_at[self.place_of[i]] = i
        for position in range(self.n_rows):
            self.position_of[self.variable_at[position]] = position
        eliminated = self.core
        eliminated.transpose(markowitz.upper, size)
        upper.clear()
        for step in range(size):
            column, j = markowitz.pivot_columns[step], self.variable_at[step]
            first, end = eliminated.start[column], eliminated.start[column + 1]
            upper.reserve(end - first + columns.start[j + 1] - columns.start[j])
            for k in range(first, end):
                if fabs(eliminated.entries[k].value) > NEGLIGIBLE:
                    put(upper, eliminated.entries[k].index, eliminated.entries[k].value)
            for k in range(columns.start[j], columns.start[j + 1]):
                if self.place_of[columns.entries[k].index] >= size:
                    put(upper, self.place_of[columns.entries[k].index], columns.entries[k].value)
            end_line(upper)
        return self.upper_rows.transpose(upper, self.n_rows)

    def solve(self, vector: Doubles) -> None:
        """Replace b, in the order of `row_at`, with the x by position for which B x = b."""
        lower, upper, etas, negligible = self.lower, self.upper_columns, self.etas, NEGLIGIBLE
        work: i64 = lower.lines + self.n_pivots
        for k in range(lower.lines):
            value = vector[self.lower_steps[k]]
            if fabs(value) > negligible:
                work += 4 + subtract_line(lower, k, value, vector)
        for step in range(self.n_pivots - 1, -1, -1):
            if fabs(vector[step]) > negligible:
                vector[step] *= self.reciprocals[step]
                work += 6 + subtract_line(upper, step, vector[step], vector)
        eta_work: i64 = 2 * etas.lines
        for k in range(etas.lines):
            position = self.eta_positions[k]
            if fabs(vector[position]) > negligible:
                vector[position] *= self.eta_reciprocals[k]
                eta_work += subtract_line(etas, k, vector[position], vector)
        self.eta_work += eta_work
        self.store.work += work + eta_work

    def solve_transposed(self, vector: Doubles) -> None:
        """Replace c, by position, with the y in the order of `row_at` for which y B = c."""
        lower, upper, etas, negligible = self.lower, self.upper_rows, self.etas, NEGLIGIBLE
        for k in range(etas.lines - 1, -1, -1):
            position = self.eta_positions[k]
            vector[position] = (vector[position] - line_times(etas, k, vector)) * self.eta_reciprocals[k]
        work: i64 = self.n_rows + lower.used + 4 * lower.lines + etas.used
        for position in range(self.n_pivots, self.n_rows):
            if fabs(vector[position]) > negligible:
                work += 4 + subtract_line(upper, position, vector[position], vector)
        for step in range(self.n_pivots):
            if fabs(vector[step]) > negligible:
                vector[step] *= self.reciprocals[step]
                work += 6 + subtract_line(upper, step, vector[step], vector)
        for k in range(lower.lines - 1, -1, -1):
            vector[self.lower_steps[k]] -= line_times(lower, k, vector)
        self.eta_work += etas.used
        self.store.work += work

    def replace(self, position: cython.int, variable: cython.int, column: Doubles) -> cython.int:
        """Let a variable enter. `column` is its own, after `solve`."""
        etas, negligible = self.etas, NEGLIGIBLE
        etas.reserve(self.n_rows)
        self.eta_positions[etas.lines], self.eta_reciprocals[etas.lines] = position, 1 / column[position]
        entry: Entries = etas.entries + etas.used
        for i in range(self.n_rows):
            entry.index, entry.value = i, column[i]
            entry += (fabs(column[i]) > negligible) & (i != position)
        etas.used = entry - etas.entries
        end_line(etas)
        self.position_of[self.variable_at[position]] = -1
        self.variable_at[position], self.position_of[variable] = variable, position
        return 0

    def is_stale(self) -> cython.bint:
        """Whether to factorise again: the updates have cost about as much, or are too many."""
        return self.etas.lines == MOST_UPDATES or self.eta_work > 2 * self.factorising_work
