"""The linear relaxation at a node: solve it for the current domains, and prune by what it proves."""

from math import ceil, floor, log
from random import Random
from typing import Any

import cython
from cython.cimports.libc.math import INFINITY, fabs, rint
from cython.cimports.mabsolve.propagation.kernel import LIMIT, Arena, Price, Var, contains, i64, save
from cython.cimports.mabsolve.propagation.network import Network
from cython.cimports.mabsolve.relaxation.combination import Combination, add_coeff, safe_scale
from cython.cimports.mabsolve.relaxation.deduction import Deduction, add_summand
from cython.cimports.mabsolve.relaxation.pool import Pool
from cython.cimports.mabsolve.relaxation.relaxation import Group, Groups
from cython.cimports.mabsolve.relaxation.rows import Column, Columns, Rows, activity, magnitude
from cython.cimports.mabsolve.simplex.dual import Ending, Simplex, value_in

MOST_ACTIVE_ROWS = 30_000
"""In the simplex at once."""
PERTURBATION = 1e-7
"""Of a typical cost. It breaks ties in the simplex. The exact sums use the true costs."""
SMALLEST_SHARE = 1e-6
MOST_ROUNDS = cython.declare(cython.int, 4)  # of solving and propagating in turn, at one node
COLUMN_PRICE = cython.declare(Price, 2)  # the work of one pass over one column
LOADING_PRICE = 150
"""The work of copying one column or term from Python."""


class Relaxation:
    """The multipliers of a solve give one inequality, which bounds the objective and fixes by reduced cost.

    The inequality is exact, so it holds whatever the multipliers are. As in CP-SAT.
    """

    def __init__(
        self, network: Network, deduction: Deduction, programme: Any, objective: int, minimize: bool
    ) -> None:
        self.network, self.store, self.arena, self.deduction = network, network.store, Arena(), deduction
        self.n_columns = n = len(programme.columns)
        self.columns = cython.cast(Columns, self.arena.block(n * cython.sizeof(Column)))
        self.point, self.prunable = self.arena.doubles(n), self.arena.ints(n)
        self.combination = Combination(self.store, n)
        self.sense, self.offset = 1 if minimize else -1, programme.costs.get(-1, 0)
        self.objective: Var = (
            self.store.checked(objective) if programme.costs and objective >= 0 else cython.NULL
        )
        self.bound, self.is_solved, self.solved_at, self.solves, self.failures = -INFINITY, False, -1, 0, 0
        self.split_column, self.is_guide = -1, False
        self.split_upwards: cython.bint = False
        self.load_columns(programme)
        rows, forms = Rows(), Rows()
        rows.columns = forms.columns = self.columns
        for terms, low, high in programme.rows:
            rows.append(terms.items(), low, high)
            self.store.spend(LOADING_PRICE * (4 + len(terms)))
        self.forms, self.form_of = forms, self.arena.ints_of([-1] * self.store.n_variables)
        for x, form in programme.forms.items():
            self.form_of[x] = forms.count
            forms.append([term for term in form.items() if term[0] >= 0], 0, form.get(-1, 0))
            self.store.spend(LOADING_PRICE * (4 + len(form)))
        self.simplex = Simplex(
            self.store, self.scaled_costs(), min(rows.count + 2 * n + 500, MOST_ACTIVE_ROWS)
        )
        self.multipliers = self.arena.doubles(self.simplex.most_rows)
        for j in range(self.n_columns):
            self.set_bounds(j, self.columns[j].root_low, self.columns[j].root_high)
        self.pool = Pool(self.store, self.simplex, rows)

    def load_columns(self, programme: Any) -> None:
        by_variable: dict[int, list[int]] = {}
        self.own_column = self.arena.ints_of([-1] * self.store.n_variables)
        for j, given in enumerate(programme.columns):
            column = self.columns + cython.cast(cython.int, j)
            column.root_low, column.root_high, column.cost = given.low, given.high, programme.costs.get(j, 0)
            column.value = LIMIT if given.value is None else given.value
            # The square root of its range keeps both its values and its coefficients near 1.
            column.scale = 1 << (given.high - given.low).bit_length() // 2
            if given.variable >= 0:
                column.variable = self.store.checked(given.variable)
                by_variable.setdefault(given.variable, []).append(j)
                if given.value is None:
                    self.own_column[given.variable] = j
            self.store.spend(5 * LOADING_PRICE)
        costly = [j for j, cost in programme.costs.items() if cost and j >= 0]
        self.costly, self.n_costly = self.arena.ints_of(costly), len(costly)
        self.cost_reach, self.n_dropped, self.branch_solves = abs(self.offset) + 1.0, 0, 0
        for k in range(self.n_costly):
            self.cost_reach += fabs(self.columns[self.costly[k]].cost) * magnitude(
                self.columns + self.costly[k]
            )
        self.grouped = self.arena.ints_of([j for own in by_variable.values() for j in own])
        self.groups = cython.cast(Groups, self.arena.block(len(by_variable) * cython.sizeof(Group)))
        self.n_groups, first = 0, 0
        for x, own in by_variable.items():
            group = self.groups + self.n_groups
            group.variable, group.first, group.end, group.size = (
                self.store.checked(x),
                first,
                first + len(own),
                0,
            )
            first += len(own)
            self.n_groups += 1

    def scaled_costs(self) -> list[float]:
        costs = [self.columns[j].cost * self.columns[j].scale for j in range(self.n_columns)]
        logs = [log(abs(cost)) for cost in costs if cost]
        # A power of two, so that it does not depend on the C library's last digit.
        self.cost_scale = 2.0 ** -round(sum(logs) / max(len(logs), 1) / log(2))
        rng, perturbed = Random(0), []
        for j in range(self.n_columns):
            cost, column = costs[j] * self.cost_scale, self.columns + j
            width = max((column.root_high - column.root_low) / column.scale, 1.0)
            perturbed.append(cost + PERTURBATION * (1 + rng.random()) * (1 if cost >= 0 else -1) / width)
        return perturbed

    # From the domains to the simplex.

    def set_bounds(self, j: cython.int, low: i64, high: i64) -> None:
        column = self.columns + j
        column.low, column.high = low, high
        self.simplex.set_bounds(j, low / column.scale, high / column.scale)

    def read_domains(self) -> None:
        """A backtrack only enlarges a domain, and any other change is dated."""
        work: i64 = self.n_groups
        for g in range(self.n_groups):
            group = self.groups + g
            x = group.variable
            if x.size == group.size and x.changed_at == group.changed_at:
                continue
            group.size, group.changed_at = x.size, x.changed_at
            work += 4 + 2 * (group.end - group.first)
            for k in range(group.first, group.end):
                column = self.columns + self.grouped[k]
                low: i64 = x.min
                high: i64 = x.max
                if column.value != LIMIT:
                    high = contains(x, column.value)
                    low = high if x.size == 1 else 0
                if low != column.low or high != column.high:
                    self.set_bounds(self.grouped[k], low, high)
        self.store.work += COLUMN_PRICE * work

    def read_root(self) -> cython.int:
        """Take the bounds as the root's, and stop reading the variables that are fixed."""
        kept: cython.int = 0
        fixed: cython.int = 0
        for j in range(self.n_columns):
            column = self.columns + j
            column.root_low, column.root_high = column.low, column.high
            fixed += column.low == column.high
        for g in range(self.n_groups):
            self.groups[kept] = self.groups[g]
            kept += self.groups[g].size > 1
        self.n_groups = kept
        if 10 * (fixed - self.n_dropped) > self.n_columns - self.n_dropped:
            self.n_dropped = fixed
            self.pool.drop_fixed(self.n_columns)
        return self.store.spend(2 * COLUMN_PRICE * self.n_columns)

    def cutoff(self) -> cython.double:
        """Return the greatest cost that the objective's domain admits."""
        if not self.objective:
            return INFINITY
        return self.objective.max if self.sense > 0 else -self.objective.min

    # From the simplex to an inequality.

    def read_point(self) -> None:
        simplex, columns, point = self.simplex, self.columns, self.point
        for j in range(self.n_columns):
            point[j] = value_in(simplex, j) * columns[j].scale
        self.bound = simplex.objective / self.cost_scale + self.offset
        self.store.work += COLUMN_PRICE * self.n_columns

    def may_prune(self) -> cython.bint:
        """Whether the exact inequality is worth making, by the look of the reduced costs."""
        simplex = self.simplex
        if not self.objective:
            return False
        if not self.store.depth:
            return True
        room = (self.cutoff() - self.bound) * self.cost_scale - 1e-4
        self.store.work += self.n_columns
        for j in range(self.n_columns):
            if fabs(simplex.reduced[j]) * (simplex.highs[j] - simplex.lows[j]) > room:
                return True
        return False

    def read_multipliers(self, of_ray: cython.bint) -> None:
        for i in range(self.simplex.n_rows):
            scale = self.pool.rows.items[self.pool.active[i]].scale / (1.0 if of_ray else self.cost_scale)
            self.multipliers[i] = self.simplex.multiplier(i, of_ray) * scale

    def combine(self, with_objective: cython.bint) -> i64:
        """Fill `combination`. Return the multiple of the objective that it bounds, or -1 if none is safe."""
        rows, total, multipliers = self.pool.rows, self.combination, self.multipliers
        reach = 0.0
        for i in range(self.simplex.n_rows):
            if multipliers[i] != 0:
                row = rows.items + self.pool.active[i]
                if row.high == LIMIT if multipliers[i] > 0 else row.low == -LIMIT:
                    multipliers[i] = 0
                reach += fabs(multipliers[i]) * max(row.reach, 1.0)
        if with_objective:
            reach += self.cost_reach + fabs(self.objective.min) + fabs(self.objective.max)
        scale = safe_scale(reach)
        if scale < (1 if with_objective else 1e-200):
            return -1
        total.clear()
        for i in range(self.simplex.n_rows):
            multiplier = cython.cast(i64, rint(multipliers[i] * scale))
            if multiplier:
                row = rows.items + self.pool.active[i]
                total.add_row(rows, row, multiplier, row.high if multiplier > 0 else row.low)
        weight: i64 = cython.cast(i64, scale) if with_objective else 0
        for k in range(self.n_costly if with_objective else 0):
            add_coeff(total, self.costly[k], weight * self.columns[self.costly[k]].cost)
        total.limit -= weight * self.offset
        self.store.work += 4 * self.simplex.n_rows + COLUMN_PRICE * self.n_costly
        return weight

    def deduce(self, with_objective: cython.bint) -> cython.int:
        """Prune by the inequality of the multipliers. Return False on a failure."""
        total, deduction, objective = self.combination, self.deduction, self.objective
        weight = self.combine(with_objective)
        if weight < 0 or not deduction.begin(total.count + 1):
            return True
        own_coeff, slack = -weight * self.sense, total.limit
        if weight:
            slack -= own_coeff * (objective.min if own_coeff > 0 else objective.max)
        for k in range(total.count):
            column, coeff = self.columns + total.support[k], total.coeffs[total.support[k]]
            slack -= coeff * (column.low if coeff > 0 else column.high)
        limit: i64 = total.limit
        n_prunable: cython.int = 0
        for k in range(total.count):
            column, coeff = self.columns + total.support[k], total.coeffs[total.support[k]]
            least = column.low if coeff > 0 else column.high
            if column.variable and 0 <= slack < abs(coeff) * (column.high - column.low):
                self.prunable[n_prunable] = total.support[k]
                n_prunable += 1
            elif coeff and least != (column.root_low if coeff > 0 else column.root_high):
                add_summand(deduction, column.variable, column.value, coeff)
            else:
                limit -= coeff * least
        self.store.work += 3 * COLUMN_PRICE * total.count
        # Below the root, a higher bound on the objective would only lengthen the log.
        raises_bound: cython.bint = weight and not self.store.depth
        if slack >= 0 and not (n_prunable or raises_bound):
            return True
        first: cython.int = deduction.n_summands + (weight != 0 and not raises_bound)
        if weight:
            add_summand(deduction, objective, LIMIT, own_coeff)
            deduction.summands[deduction.n_summands - 1].gain = (
                objective.min if own_coeff > 0 else objective.max
            )
        for k in range(n_prunable):
            column, coeff = self.columns + self.prunable[k], total.coeffs[self.prunable[k]]
            add_summand(deduction, column.variable, column.value, coeff)
            deduction.summands[deduction.n_summands - 1].gain = column.low if coeff > 0 else column.high
        return deduction.enforce(self.store, first, limit, slack, self.network.clauses.log.count)

    # One node.

    def solve(self, most_pivots: i64, most_work: i64) -> cython.int:
        """Solve, with the rows that turn out to be needed, and prune once. Return False on a failure."""
        simplex = self.simplex
        last_pivot, last_work = simplex.pivots + most_pivots, self.store.work + most_work
        cutoff = (self.cutoff() - self.offset) * self.cost_scale + 1e-5
        self.is_solved = False
        self.solves += 1
        if self.store.depth:
            save(self.store, cython.address(self.branch_solves))
        self.branch_solves = self.solves
        while True:
            ending = simplex.solve(cutoff, last_pivot - simplex.pivots, last_work - self.store.work)
            self.pool.note_tight()
            if ending == Ending.INFEASIBLE or ending == Ending.CUT_OFF:
                self.read_multipliers(ending == Ending.INFEASIBLE)
                clock = self.store.clock
                if not self.deduce(ending == Ending.CUT_OFF):
                    return False
                if ending == Ending.INFEASIBLE or self.store.clock != clock:
                    return True
                cutoff = INFINITY
                continue
            self.read_point()
            self.is_solved = ending == Ending.OPTIMAL
            if not self.is_solved or not self.pool.add_violated(self.point):
                break
            self.is_solved = False
        if not self.may_prune():
            return True
        self.read_multipliers(False)
        return self.deduce(True)

    def propagate(self, most_pivots: i64, most_work: i64) -> cython.int:
        """At a fixpoint, solve and propagate in turn. Return False on a failure, as the network does."""
        store, network = self.store, self.network
        for _ in range(MOST_ROUNDS):
            self.read_domains()
            if not store.depth:
                self.read_root()
            elif self.is_solved and self.holds_point():
                break
            self.solved_at = store.clock
            if not self.solve(most_pivots, most_work):
                self.failures += 1
                return network.abandon()
            if store.clock == self.solved_at:
                return True
            if not (network.propagate() if store.depth else network.propagate_root()):
                return False
            if not self.is_solved:
                return True
        self.read_domains()
        self.solved_at = store.clock if self.is_solved and self.holds_point() else -1
        return True

    def holds_point(self) -> cython.bint:
        """Whether the latest solution is of this branch, and within the bounds. It is then still optimal."""
        if self.branch_solves != self.solves or self.bound > self.cutoff():
            return False
        self.store.work += self.n_columns
        for j in range(self.n_columns):
            if not self.columns[j].low - 1e-6 <= self.point[j] <= self.columns[j].high + 1e-6:
                return False
        return True

    # The solution, by variable.

    def likeliest(self, x: cython.int) -> i64:
        """Return the value of greatest share, or LIMIT if the variable is not in the relaxation."""
        if self.form_of[x] < 0 or self.bound == -INFINITY:
            return LIMIT
        row, terms = self.forms.items + self.form_of[x], self.forms.terms
        if row.count == 1:
            column = self.columns + terms[row.start].column
            nearest = min(max(rint(self.point[terms[row.start].column]), column.root_low), column.root_high)
            return (
                row.high + terms[row.start].coeff * cython.cast(i64, nearest) if nearest == nearest else LIMIT
            )
        value, most, rest = row.high, 0.0, 1.0
        for k in range(row.start, row.start + row.count):
            share = self.point[terms[k].column]
            rest -= share
            if share > most:
                value, most = row.high + terms[k].coeff, share
        self.store.work += row.count
        return value if most > rest else row.high

    def value_of(self, x: cython.int) -> float | None:
        forms = self.forms
        if self.form_of[x] < 0 or self.bound == -INFINITY:
            return None
        row = forms.items + self.form_of[x]
        return row.high + activity(forms, row, self.point)

    def shares_of(self, x: cython.int) -> dict[int, float]:
        """Without columns for its values, a variable is shared between the integers around its value."""
        forms = self.forms
        if (value := self.value_of(x)) is None:
            return {}
        row = forms.items + self.form_of[x]
        shares: dict[int, float] = {}
        if (
            row.count == 1
            and self.columns[forms.terms[row.start].column].value == LIMIT
            and abs(forms.terms[row.start].coeff) == 1
        ):
            shares = {ceil(value): value - floor(value), floor(value): 1 - (value - floor(value))}
        else:
            shares[row.high] = 1.0
            for k in range(row.start, row.start + row.count):
                own, share = row.high + forms.terms[k].coeff, self.point[forms.terms[k].column]
                shares[own] = shares.get(own, 0.0) + share
                shares[row.high] -= share
        return {own: share for own, share in sorted(shares.items()) if share > SMALLEST_SHARE}

    def deduce_from(self, multipliers: list[float], with_objective: bool) -> bool:
        """Prune by any multipliers, one for each row of the simplex, and propagate. For tests."""
        self.read_domains()
        for i in range(self.simplex.n_rows):
            self.multipliers[i] = multipliers[i]
        if not self.deduce(with_objective and self.objective != cython.NULL):
            return bool(self.network.abandon())
        return bool(self.network.propagate() if self.store.depth else self.network.propagate_root())
