"""From a sum of rows to a cut, in exact arithmetic."""

import cython
from cython.cimports.libc.math import fabs, floor, sqrt
from cython.cimports.mabsolve.propagation.kernel import LIMIT, Arena, Price, floor_div, i64
from cython.cimports.mabsolve.relaxation.combination import Combination, add_coeff
from cython.cimports.mabsolve.relaxation.relaxation import Relaxation
from cython.cimports.mabsolve.relaxation.rounding import Distance, Distances
from cython.cimports.mabsolve.relaxation.rows import Rows, activity, add_term, magnitude

RESOLUTION = cython.declare(
    i64, 720_720
)  # the multiple of a rounded inequality whose coefficients are integers
LARGEST_DIVISOR = cython.declare(i64, 1 << 40)
LARGEST_QUOTIENT = cython.declare(i64, 1 << 20)
LARGEST_COEFF = cython.declare(i64, 1 << 20)  # of a cut
LARGEST_REACH = cython.declare(cython.double, 2.0**50)  # of a cut
LEAST_FRACTION = cython.declare(cython.double, 0.02)  # by which the limit must miss a multiple of the divisor
LEAST_EFFICACY = cython.declare(cython.double, 1e-3)  # the distance by which a cut must remove the solution
MOST_TRIED = cython.declare(cython.int, 8)  # divisors, and flips
MOST_ADDED = 256
"""The rows of a sum, beyond one for each column and each row of the simplex."""
FRACTIONAL = cython.declare(cython.double, 1e-4)
DISTANCE_PRICE = cython.declare(Price, 10)  # the work of one pass over one term


class Rounding:
    """It holds Σ coeff × distance <= limit, over integers that are never negative, and rounds that.

    Bounds are those of the root, so a cut holds everywhere. The rows' sum must be within `safe_scale`.
    """

    def __init__(self, relaxation: Relaxation) -> None:
        self.relaxation, self.store, self.arena = relaxation, relaxation.store, Arena()
        self.rows, self.total, self.found = (
            relaxation.pool.rows,
            Combination(self.store, relaxation.n_columns),
            Rows(),
        )
        self.found.columns = relaxation.columns
        size = 2 * relaxation.n_columns + relaxation.simplex.most_rows + MOST_ADDED
        self.distances = cython.cast(Distances, self.arena.block(size * cython.sizeof(Distance)))
        self.count = self.limit = 0

    # The inequality to round.

    def begin(self) -> None:
        self.total.clear()
        self.count = 0

    def add_row(self, index: cython.int, multiplier: i64) -> None:
        """Add a multiple of a row, as an equation with its distance from the nearer side."""
        row = self.rows.items + index
        total = activity(self.rows, row, self.relaxation.point)
        from_above: cython.bint = row.high - total < total - row.low
        self.total.add_row(self.rows, row, multiplier, row.high if from_above else row.low)
        if row.low != row.high:
            distance = self.distances + self.count
            distance.coeff, distance.index, distance.from_above = (
                multiplier if from_above else -multiplier,
                ~index,
                from_above,
            )
            distance.value = max(row.high - total if from_above else total - row.low, 0.0)
            distance.width = cython.cast(i64, row.reach) + 2
            self.count += 1

    def shift_columns(self) -> None:
        """Write each column as its distance from the nearer bound."""
        total = self.total
        self.limit = total.limit
        for k in range(total.count):
            j = total.support[k]
            column, coeff, value = self.relaxation.columns + j, total.coeffs[j], self.relaxation.point[j]
            self.limit -= coeff * column.root_low
            if coeff and column.root_low < column.root_high:
                distance = self.distances + self.count
                distance.coeff, distance.index, distance.from_above = coeff, j, False
                distance.width, distance.value = column.root_high - column.root_low, value - column.root_low
                if 2 * distance.value > distance.width:
                    self.flip(distance)
                self.count += 1
        self.store.work += DISTANCE_PRICE * total.count

    def flip(self, distance: Distances) -> None:
        """Measure a column from its other bound."""
        self.limit -= distance.coeff * distance.width
        distance.coeff, distance.value = -distance.coeff, distance.width - distance.value
        distance.from_above = not distance.from_above

    # Mixed-integer rounding (Nemhauser and Wolsey, 1990), with the search of Marchand and Wolsey (2001).

    def efficacy(self, divisor: i64) -> cython.double:
        """Estimate how far the cut for this divisor is from the solution."""
        if not 1 < divisor <= LARGEST_DIVISOR:
            return 0.0
        quotient = floor_div(self.limit, divisor)
        fraction = (self.limit - quotient * divisor) / cython.cast(cython.double, divisor)
        if not LEAST_FRACTION < fraction < 1 - LEAST_FRACTION:
            return 0.0
        excess, squares, unit, stretch = (
            -cython.cast(cython.double, quotient),
            1e-9,
            1.0 / divisor,
            1 / (1 - fraction),
        )
        for k in range(self.count):
            share = self.distances[k].coeff * unit
            whole = floor(share + 1e-12)
            coeff = whole + max(share - whole - fraction, 0.0) * stretch
            excess += coeff * self.distances[k].value
            squares += coeff * coeff
        self.store.work += DISTANCE_PRICE // 2 * self.count
        return excess / sqrt(squares)

    def best_divisor(self) -> i64:
        """Try the coefficients of the columns between bounds, their halves, and flips. 0 if none cuts."""
        best: i64 = 0
        tried: cython.int = 0
        most = LEAST_EFFICACY
        for k in range(self.count):
            distance = self.distances + k
            if (
                distance.index >= 0
                and distance.value > FRACTIONAL
                and abs(distance.coeff) not in (1, best)
                and tried < MOST_TRIED
            ):
                tried += 1
                if (found := self.efficacy(abs(distance.coeff))) > most:
                    best, most = abs(distance.coeff), found
        first = best
        for halvings in range(1, 4 if best else 1):
            if (found := self.efficacy(first >> halvings)) > most:
                best, most = first >> halvings, found
        tried = 0
        for k in range(self.count if best else 0):
            distance = self.distances + k
            if distance.index >= 0 and distance.value > FRACTIONAL and tried < MOST_TRIED:
                tried += 1
                self.flip(distance)
                if (found := self.efficacy(best)) > most:
                    most = found
                else:
                    self.flip(distance)
        return best

    def round_by(self, divisor: i64) -> cython.int:
        """The limit q d + r becomes q, and a coefficient p d + s becomes p + max(s − r, 0) / (d − r)."""
        if not 1 < divisor <= LARGEST_DIVISOR:
            return False
        for k in range(self.count):
            # A coefficient that falls just short of a multiple is raised to it, at the limit's expense.
            distance = self.distances + k
            short = -distance.coeff - floor_div(-distance.coeff, divisor) * divisor
            if short * cython.cast(cython.double, distance.width) < 1e-6 * divisor:
                distance.coeff += short
                self.limit += short * distance.width
        quotient = floor_div(self.limit, divisor)
        remainder = self.limit - quotient * divisor
        if (
            not LEAST_FRACTION * divisor < remainder < (1 - LEAST_FRACTION) * divisor
            or abs(quotient) > LARGEST_DIVISOR
        ):
            return False
        self.limit = RESOLUTION * quotient
        for k in range(self.count):
            distance = self.distances + k
            whole = floor_div(distance.coeff, divisor)
            if abs(whole) > LARGEST_QUOTIENT:
                return False
            above = RESOLUTION * max(distance.coeff - whole * divisor - remainder, 0)
            distance.coeff = RESOLUTION * whole + above // (divisor - remainder)
            # Rounding down is always sound. Rounding up, where it restores a common divisor, costs the width.
            if distance.width < 100 and above % (divisor - remainder) > 0.99 * (divisor - remainder):
                distance.coeff += 1
                self.limit += distance.width
        self.store.work += 4 * DISTANCE_PRICE * self.count
        return self.substitute()

    # Back to a row over the columns.

    def substitute(self) -> cython.int:
        total, columns = self.total, self.relaxation.columns
        reach, excess = fabs(self.limit), -cython.cast(cython.double, self.limit)
        for k in range(self.count):
            distance = self.distances + k
            size = (
                self.rows.items[~distance.index].reach
                if distance.index < 0
                else 2 * magnitude(columns + distance.index)
            )
            reach += fabs(distance.coeff) * max(size, 1.0)
            excess += distance.coeff * distance.value
        if not (reach < 2.0**59 and excess > 0):
            return False
        total.clear()
        total.limit = self.limit
        for k in range(self.count):
            distance = self.distances + k
            coeff = -distance.coeff if distance.from_above else distance.coeff
            if coeff and distance.index < 0:
                row = self.rows.items + ~distance.index
                total.add_row(self.rows, row, coeff, row.high if distance.from_above else row.low)
            elif coeff:
                column = columns + distance.index
                add_coeff(total, distance.index, coeff)
                total.limit += coeff * (column.root_high if distance.from_above else column.root_low)
        return self.keep()

    def shrink(self, divisor: i64) -> None:
        """Divide `total`, rounding each coefficient in the way that costs least at the solution."""
        total = self.total
        shifted: i64 = 0
        for k in range(total.count):
            j = total.support[k]
            column, coeff = self.relaxation.columns + j, total.coeffs[j]
            from_above: cython.bint = 2 * self.relaxation.point[j] > column.root_low + column.root_high
            bound = column.root_high if from_above else column.root_low
            total.coeffs[j] = -floor_div(-coeff, divisor) if from_above else floor_div(coeff, divisor)
            if column.root_low == column.root_high:
                total.coeffs[j] = 0
            total.limit -= coeff * bound
            shifted += total.coeffs[j] * bound
        total.limit = floor_div(total.limit, divisor) + shifted
        self.store.work += 2 * DISTANCE_PRICE * total.count

    def keep(self) -> cython.int:
        """Add `total` to `found` if it cuts the solution off. Return whether it does."""
        total, found = self.total, self.found
        self.shrink(1)
        largest: i64 = 0
        common: i64 = 0
        for k in range(total.count):
            other: i64 = abs(total.coeffs[total.support[k]])
            largest = max(largest, other)
            while other and common != 1:
                common, other = other, common % other
        if largest == 0:
            return False
        self.shrink(common if largest // common <= LARGEST_COEFF else largest // LARGEST_COEFF + 1)
        found.open(total.count)
        for k in range(total.count):
            if total.coeffs[total.support[k]]:
                add_term(found, total.support[k], total.coeffs[total.support[k]])
        row = found.close(-LIMIT, total.limit)
        self.store.work += 2 * DISTANCE_PRICE * total.count
        if (
            row.reach < LARGEST_REACH
            and activity(found, row, self.relaxation.point) - row.high > LEAST_EFFICACY * row.norm
        ):
            return True
        found.count, found.n_terms = found.count - 1, row.start
        return False
