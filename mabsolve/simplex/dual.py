"""The dual simplex method, for variables that all have two bounds."""

from collections.abc import Sequence

import cython
from cython.cimports.libc.math import INFINITY, fabs
from cython.cimports.libc.string import memcpy, memset
from cython.cimports.mabsolve.propagation.kernel import Arena, Doubles, Ints, Price, Store, i64
from cython.cimports.mabsolve.simplex.basis import Basis
from cython.cimports.mabsolve.simplex.dual import Candidate, Candidates, Ending, value_in
from cython.cimports.mabsolve.simplex.sparse import Sparse, end_line, line_times, put, subtract_line

PRIMAL_TOLERANCE = cython.declare(cython.double, 1e-7)
DUAL_TOLERANCE = cython.declare(cython.double, 1e-9)
SMALLEST_PIVOT = cython.declare(cython.double, 1e-7)
NEGLIGIBLE = cython.declare(cython.double, 1e-12)
LEAST_WEIGHT = cython.declare(cython.double, 1e-4)
PIVOT_PRICE = cython.declare(Price, 200)  # the work of a pivot, besides its loops
POSITION_PRICE = cython.declare(Price, 5)  # the work, in one pivot, of all the passes over one position
ROW_ENTRY_PRICE = cython.declare(Price, 4)  # the work of one entry of the pivot row, after it is computed


class Simplex:
    """Minimises costs · x, with each x and each row between two bounds. Any basis is then dual feasible.

    The leaving row is chosen by steepest edge (Forrest and Goldfarb, 1992), and the entering variable by a
    ratio test that flips bounds, with Harris's tolerance (Koberstein, 2005). Rows and bounds may change
    between solves, and each goes on from the last basis. The caller scales rows and perturbs the costs.
    """

    def __init__(self, store: Store, costs: Sequence[float], most_rows: int) -> None:
        self.store, self.arena = store, Arena()
        self.n_columns, self.n_rows, self.most_rows = len(costs), 0, most_rows
        self.basis = Basis(store, self.n_columns, most_rows)
        self.rows, self.columns = Sparse(most_rows), Sparse(self.n_columns)
        self.rows_changed, self.is_factorised, self.is_shifted = True, False, False
        arena, size = self.arena, self.n_columns + most_rows
        self.costs, self.lows, self.highs = arena.doubles(size), arena.doubles(size), arena.doubles(size)
        self.reduced, self.weights, self.values = (
            arena.doubles(size),
            arena.doubles(size),
            arena.doubles(size),
        )
        self.directions, self.pivot_row, self.touched = (
            arena.doubles(size),
            arena.doubles(size),
            arena.ints(size + 1),
        )
        self.basic_values, self.basic_weights = arena.doubles(most_rows), arena.doubles(most_rows)
        self.basic_lows, self.basic_highs = arena.doubles(most_rows), arena.doubles(most_rows)
        self.shift, self.inverse_row = arena.doubles(most_rows), arena.doubles(most_rows)
        self.entering_column, self.edge = arena.doubles(most_rows), arena.doubles(most_rows)
        self.candidates = cython.cast(Candidates, arena.block((size + 1) * cython.sizeof(Candidate)))
        self.saved, self.saved_basis = arena.doubles(3 * size + 4 * most_rows + 1), arena.ints(most_rows)
        self.n_touched = self.n_flips = self.saved_etas = 0
        self.pivots, self.saved_factorisation, self.objective, self.ray_sign = 0, 0, 0.0, 0.0
        for j in range(self.n_columns):
            self.costs[j] = self.reduced[j] = costs[j]

    # Changing the problem.

    def add_row(
        self, columns: Ints, coeffs: Doubles, count: cython.int, low: cython.double, high: cython.double
    ) -> cython.int:
        """There must be room for it. Its slack is basic."""
        self.release_positions()
        self.rows.reserve(count)
        for k in range(count):
            put(self.rows, columns[k], coeffs[k])
        end_line(self.rows)
        slack = self.n_columns + self.n_rows
        self.lows[slack], self.highs[slack], self.weights[slack], self.reduced[slack] = -high, -low, 1.0, 0.0
        self.basis.position_of[slack] = 0
        self.n_rows += 1
        self.rows_changed = True
        return 0

    def keep_rows(self, kept: cython.p_char) -> None:
        """Drop the other rows, whose slacks must be basic. Those that stay keep their order."""
        self.release_positions()
        rows, n, position_of = self.rows, self.n_columns, self.basis.position_of
        rows.clear()
        end: cython.int = 0
        for i in range(self.n_rows):
            first, end = end, rows.start[i + 1]
            if kept[i]:
                old, new = n + i, n + rows.lines
                self.lows[new], self.highs[new], self.values[new] = (
                    self.lows[old],
                    self.highs[old],
                    self.values[old],
                )
                self.weights[new], self.reduced[new] = self.weights[old], self.reduced[old]
                position_of[new] = position_of[old]
                for k in range(first, end):
                    put(rows, rows.entries[k].index, rows.entries[k].value)
                end_line(rows)
        self.store.work += 2 * end + 10 * self.n_rows
        self.n_rows, self.rows_changed = rows.lines, True

    def drop_columns(self, dropped: cython.p_char) -> cython.int:
        """Move the entries of these columns, which are fixed for good and nonbasic, into the rows' bounds."""
        self.release_positions()
        rows = self.rows
        rows.clear()
        end: cython.int = 0
        for i in range(self.n_rows):
            first, end, constant = end, rows.start[i + 1], 0.0
            for k in range(first, end):
                if dropped[rows.entries[k].index]:
                    constant += rows.entries[k].value * self.lows[rows.entries[k].index]
                else:
                    put(rows, rows.entries[k].index, rows.entries[k].value)
            end_line(rows)
            self.lows[self.n_columns + i] += constant
            self.highs[self.n_columns + i] += constant
            self.values[self.n_columns + i] += constant
        self.rows_changed = True
        return self.store.spend(3 * end)

    def subtract_column(self, j: cython.int, factor: cython.double, vector: Doubles) -> None:
        """The vector is in the basis's order of the rows."""
        place_of, entries = self.basis.place_of, self.columns.entries
        if j >= self.n_columns:
            vector[place_of[j - self.n_columns]] -= factor
            return
        for k in range(self.columns.start[j], self.columns.start[j + 1]):
            vector[place_of[entries[k].index]] -= factor * entries[k].value
        self.store.work += 6 + 2 * (self.columns.start[j + 1] - self.columns.start[j])

    def place(self, j: cython.int) -> None:
        """Put a nonbasic variable at the bound that its reduced cost asks for, or else at the nearer one."""
        low, high, reduced = self.lows[j], self.highs[j], self.reduced[j]
        at_low: cython.bint = reduced > 0
        if fabs(reduced) <= 10 * DUAL_TOLERANCE:
            at_low = self.values[j] - low <= high - self.values[j]
        self.values[j] = low if at_low else high
        self.directions[j] = 0 if low == high else 1 if at_low else -1

    def set_bounds(self, j: cython.int, low: cython.double, high: cython.double) -> None:
        self.lows[j], self.highs[j] = low, high
        if not self.is_factorised:
            return
        position, before = self.basis.position_of[j], self.values[j]
        if position >= 0:
            self.basic_lows[position], self.basic_highs[position] = low, high
            return
        self.place(j)
        if self.values[j] != before:
            self.subtract_column(j, self.values[j] - before, self.shift)
            self.objective += self.reduced[j] * (self.values[j] - before)
            self.is_shifted = True

    # Computing everything afresh.

    def release_positions(self) -> None:
        """Keep by variable what is known by position, which the next factorisation changes."""
        if self.is_factorised:
            self.is_factorised = False
            for position in range(self.n_rows):
                j = self.basis.variable_at[position]
                self.weights[j], self.values[j] = self.basic_weights[position], self.basic_values[position]

    def forget_basis(self) -> None:
        """Make every slack basic."""
        self.release_positions()
        for j in range(self.n_columns + self.n_rows):
            self.basis.position_of[j], self.weights[j] = 0 if j >= self.n_columns else -1, 1.0

    def refactorise(self) -> cython.int:
        basis, n, m = self.basis, self.n_columns, self.n_rows
        self.release_positions()
        if self.rows_changed:
            self.columns.transpose(self.rows, n)
            self.store.spend(4 * self.rows.used)
            self.rows_changed = False
        basis.factorise(self.columns, m)
        duals, by_row = self.edge, self.entering_column
        for position in range(m):
            j = basis.variable_at[position]
            self.basic_lows[position], self.basic_highs[position] = self.lows[j], self.highs[j]
            self.basic_weights[position] = self.weights[j] if self.weights[j] > 0 else 1.0
            duals[position], self.basic_values[position], self.shift[position] = self.costs[j], 0, 0
        basis.solve_transposed(duals)
        for i in range(m):
            by_row[i] = duals[basis.place_of[i]]
        self.objective = 0
        for j in range(n + m):
            if basis.position_of[j] >= 0:
                self.reduced[j] = self.directions[j] = 0
                continue
            self.reduced[j] = self.costs[j] - line_times(self.columns, j, by_row) if j < n else -by_row[j - n]
            self.place(j)
            if self.values[j] != 0:
                self.subtract_column(j, self.values[j], self.basic_values)
                self.objective += self.reduced[j] * self.values[j]
        basis.solve(self.basic_values)
        self.is_factorised, self.is_shifted = True, False
        work: i64 = 8 * cython.cast(i64, n + m) + self.columns.used
        basis.factorising_work += work
        return self.store.spend(work)

    def apply_shift(self) -> None:
        shift, values = self.shift, self.basic_values
        self.basis.solve(shift)
        for position in range(self.n_rows):
            values[position] += shift[position]
            shift[position] = 0
        self.store.work += self.n_rows
        self.is_shifted = False

    # One pivot.

    def choose_leaving(self) -> cython.int:
        """Return the position of greatest infeasibility² / weight, or -1 if all are feasible."""
        values, lows, highs, weights = (
            self.basic_values,
            self.basic_lows,
            self.basic_highs,
            self.basic_weights,
        )
        chosen: cython.int = -1
        best, tolerance = 0.0, PRIMAL_TOLERANCE
        for position in range(self.n_rows):
            excess = max(lows[position] - values[position], values[position] - highs[position])
            if excess > tolerance and excess * excess > best * weights[position]:
                chosen, best = position, excess * excess / weights[position]
        return chosen

    def compute_inverse_row(self, position: cython.int) -> None:
        memset(self.inverse_row, 0, self.n_rows * cython.sizeof(cython.double))
        self.inverse_row[position] = 1
        self.basis.solve_transposed(self.inverse_row)

    def compute_row(self, position: cython.int) -> None:
        """Fill `pivot_row` and `touched` with this row of B⁻¹ [A I]."""
        self.compute_inverse_row(position)
        inverse, row, touched, rows, n = (
            self.inverse_row,
            self.pivot_row,
            self.touched,
            self.rows,
            self.n_columns,
        )
        count: cython.int = 0
        entries: i64 = 0
        weight, negligible = 0.0, NEGLIGIBLE
        for place in range(self.n_rows):
            if fabs(inverse[place]) > negligible:
                i = self.basis.row_at[place]
                row[n + i], touched[count] = inverse[place], n + i
                count += 1
                weight += inverse[place] * inverse[place]
                entries += rows.start[i + 1] - rows.start[i]
        self.basic_weights[position] = weight
        n_slacks = count
        if 3 * entries > n:
            for k in range(n_slacks):
                subtract_line(rows, touched[k] - n, -row[touched[k]], row)
            for j in range(n):
                touched[count] = j
                count += row[j] != 0
            self.store.work += entries + n
        else:
            for k in range(n_slacks):
                factor = row[touched[k]]
                for at in range(rows.start[touched[k] - n], rows.start[touched[k] - n + 1]):
                    j = rows.entries[at].index
                    touched[count] = j
                    count += row[j] == 0
                    # An entry that cancels stays nonzero, so that it is listed once.
                    total = row[j] + factor * rows.entries[at].value
                    row[j] = total if total != 0 else 1e-100
            self.store.work += 3 * entries
        self.n_touched = count
        self.store.work += ROW_ENTRY_PRICE * count + 8 * n_slacks

    def gather_candidates(self, sign: cython.double, excess: cython.double) -> cython.int:
        """List the variables whose move helps. Return how many of them need a closer look, and come first."""
        candidates, row, directions, reduced = self.candidates, self.pivot_row, self.directions, self.reduced
        count: cython.int = 0
        smallest, touched = SMALLEST_PIVOT, self.touched
        for k in range(self.n_touched):
            j, candidate = touched[k], candidates + count
            candidate.pivot, candidate.variable = sign * directions[j] * row[j], j
            count += candidate.pivot > smallest
        step, tolerance = INFINITY, DUAL_TOLERANCE
        for k in range(count):
            candidate = candidates + k
            candidate.slack = max(directions[candidate.variable] * reduced[candidate.variable], 0.0)
            if candidate.slack + tolerance < step * candidate.pivot:
                step = (candidate.slack + tolerance) / candidate.pivot
        taken: cython.int = 0
        while taken < count and excess > 0:
            step *= 4
            following = INFINITY
            self.store.work += 2 * (count - taken)
            for k in range(taken, count):
                one = candidates[k]
                if one.slack <= step * one.pivot:
                    excess -= one.pivot * (self.highs[one.variable] - self.lows[one.variable])
                    candidates[k], candidates[taken] = candidates[taken], one
                    taken += 1
                elif one.slack < following * one.pivot:
                    following = one.slack / one.pivot
            if not following > step:  # only NaN does this
                break
            step = following
        return taken

    def choose_entering(self, sign: cython.double, excess: cython.double) -> cython.int:
        """Pass groups of nearly equal ratio while flipping them leaves the row infeasible. -1 if all do."""
        candidates, count = self.candidates, self.gather_candidates(sign, excess)
        passed: cython.int = 0
        entering: cython.int = -1
        pivot = 0.0
        while passed < count:
            step = INFINITY
            for k in range(passed, count):
                if candidates[k].slack + DUAL_TOLERANCE < step * candidates[k].pivot:
                    step = (candidates[k].slack + DUAL_TOLERANCE) / candidates[k].pivot
            end, best = passed, passed
            for k in range(passed, count):
                one = candidates[k]
                if not one.slack > step * one.pivot * (1 + NEGLIGIBLE):
                    excess -= one.pivot * (self.highs[one.variable] - self.lows[one.variable])
                    candidates[k], candidates[end] = candidates[end], one
                    best = end if one.pivot > candidates[best].pivot else best
                    end += 1
            self.store.work += 3 * (count - passed)
            # A group with only small pivots is unstable, so an earlier one enters in its place.
            if candidates[best].pivot >= 0.01 * min(pivot, 1.0):
                entering, pivot, self.n_flips = candidates[best].variable, candidates[best].pivot, passed
            if excess <= PRIMAL_TOLERANCE:
                return entering
            passed = end
        return -1

    def clear_row(self, step: cython.double) -> None:
        """Take a multiple of the pivot row from the reduced costs, and zero it."""
        row, reduced, touched = self.pivot_row, self.reduced, self.touched
        for k in range(self.n_touched):
            reduced[touched[k]] -= step * row[touched[k]]
            row[touched[k]] = 0

    def update_weights(self, position: cython.int) -> None:
        column, edge, weights, least = self.entering_column, self.edge, self.basic_weights, LEAST_WEIGHT
        memcpy(edge, self.inverse_row, self.n_rows * cython.sizeof(cython.double))
        self.basis.solve(edge)
        weight, twice = weights[position] / (column[position] * column[position]), 2 / column[position]
        for i in range(self.n_rows):
            updated = weights[i] + column[i] * (weight * column[i] - twice * edge[i])
            weights[i] = updated if updated > least else least
        weights[position] = max(weight, least)

    def pivot(self, position: cython.int, entering: cython.int, sign: cython.double) -> cython.int:
        """Return False, and change nothing, if the row and the column disagree on the pivot."""
        column, values, basis = self.entering_column, self.basic_values, self.basis
        memset(column, 0, self.n_rows * cython.sizeof(cython.double))
        self.subtract_column(entering, -1, column)
        basis.solve(column)
        pivot = column[position]
        if not fabs(pivot - self.pivot_row[entering]) <= 1e-6 * fabs(pivot):
            self.clear_row(0)
            return False
        for k in range(self.n_flips):
            j = self.candidates[k].variable
            move = self.directions[j] * (self.highs[j] - self.lows[j])
            self.values[j] = self.highs[j] if move > 0 else self.lows[j]
            self.directions[j] = -self.directions[j]
            self.objective += self.reduced[j] * move
            self.subtract_column(j, move, self.shift)
        if self.n_flips:
            self.apply_shift()
        self.update_weights(position)
        leaving, bound = (
            basis.variable_at[position],
            self.basic_highs[position] if sign > 0 else self.basic_lows[position],
        )
        move = (values[position] - bound) / pivot
        for i in range(self.n_rows):
            values[i] -= move * column[i]
        reduced = self.reduced[entering] if self.directions[entering] * self.reduced[entering] > 0 else 0.0
        self.objective += reduced * move
        self.clear_row(reduced / pivot)
        self.reduced[leaving], self.reduced[entering] = -reduced / pivot, 0
        values[position], self.values[leaving] = self.values[entering] + move, bound
        self.directions[leaving] = 0 if self.lows[leaving] == self.highs[leaving] else -sign
        self.directions[entering] = 0
        self.basic_lows[position], self.basic_highs[position] = self.lows[entering], self.highs[entering]
        basis.replace(position, entering, column)
        self.pivots += 1
        return True

    def solve(self, cutoff: cython.double, most_pivots: i64, most_work: i64) -> cython.int:
        """Return an `Ending`. Whatever it is, the multipliers give a bound."""
        last_pivot, last_work = self.pivots + most_pivots, self.store.work + most_work
        if self.is_factorised and self.is_shifted:
            self.apply_shift()
        while True:
            if not self.is_factorised or self.basis.is_stale():
                self.refactorise()
            if self.objective > cutoff:
                return Ending.CUT_OFF
            position = self.choose_leaving()
            if position < 0:
                return Ending.OPTIMAL
            if self.pivots >= last_pivot or self.store.work >= last_work:
                return Ending.UNFINISHED
            value = self.basic_values[position]
            sign = 1.0 if value > self.basic_highs[position] else -1.0
            self.compute_row(position)
            entering = self.choose_entering(
                sign, value - self.basic_highs[position] if sign > 0 else self.basic_lows[position] - value
            )
            if entering < 0:
                self.clear_row(0)
                self.ray_sign = -sign
                return Ending.INFEASIBLE
            if not self.pivot(position, entering, sign):
                if not self.basis.etas.lines:
                    self.basic_weights[position] = 1e6 * self.basic_weights[position] + 1
                    return Ending.UNFINISHED
                self.release_positions()
            self.store.spend(PIVOT_PRICE + POSITION_PRICE * self.n_rows)

    # Reading the outcome.

    def multiplier(self, row: cython.int, of_ray: cython.bint) -> cython.double:
        """Return the factor of a row in the bound or, after INFEASIBLE, in the proof of that.

        It is positive if it applies to the row's upper side, and negative for the lower.
        """
        if of_ray:
            return self.ray_sign * self.inverse_row[self.basis.place_of[row]]
        slack = self.n_columns + row
        return 0.0 if self.basis.position_of[slack] >= 0 else self.reduced[slack]

    def solution(self) -> list[float]:
        return [value_in(self, j) for j in range(self.n_columns)]

    def extend(self, rows: Sequence[tuple[Sequence[int], Sequence[float], float, float]]) -> None:
        """Add rows from Python: each has its columns, their coefficients, and its two bounds."""
        if self.n_rows + len(rows) > self.most_rows:
            raise ValueError(f"there is room for {self.most_rows} rows")
        for columns, coeffs, low, high in rows:
            for k in range(len(columns)):
                self.touched[k], self.saved[k] = columns[k], coeffs[k]
            self.add_row(self.touched, self.saved, len(columns), low, high)

    # Trying a change of bounds, and taking it back.

    def save(self) -> cython.int:
        """After a solve, remember its state. No row may change before `restore`."""
        size, m, saved = self.n_columns + self.n_rows, self.n_rows, self.saved
        memcpy(saved, self.reduced, size * 8)
        memcpy(saved + size, self.values, size * 8)
        memcpy(saved + 2 * size, self.directions, size * 8)
        memcpy(saved + 3 * size, self.basic_values, m * 8)
        memcpy(saved + 3 * size + m, self.basic_weights, m * 8)
        saved[3 * size + 2 * m] = self.objective
        memcpy(self.saved_basis, self.basis.variable_at, m * cython.sizeof(cython.int))
        self.saved_etas, self.saved_factorisation = self.basis.etas.lines, self.basis.factorisations
        return self.store.spend(size + m)

    def restore(self) -> cython.int:
        """Return to the saved state. The caller has put `lows` and `highs` back as they were."""
        size, m, saved, basis = self.n_columns + self.n_rows, self.n_rows, self.saved, self.basis
        memcpy(self.reduced, saved, size * 8)
        memcpy(self.values, saved + size, size * 8)
        memcpy(self.directions, saved + 2 * size, size * 8)
        memcpy(self.basic_values, saved + 3 * size, m * 8)
        memcpy(self.basic_weights, saved + 3 * size + m, m * 8)
        self.objective = saved[3 * size + 2 * m]
        for position in range(m):
            basis.position_of[basis.variable_at[position]] = -1
        for position in range(m):
            j = basis.variable_at[position] = self.saved_basis[position]
            basis.position_of[j], self.shift[position] = position, 0
            self.basic_lows[position], self.basic_highs[position] = self.lows[j], self.highs[j]
        self.is_shifted, self.is_factorised = False, True
        if basis.factorisations == self.saved_factorisation:
            basis.etas.lines, basis.etas.used = self.saved_etas, basis.etas.start[self.saved_etas]
        else:
            self.refactorise()
            self.save()
        return self.store.spend(size + 4 * m)
