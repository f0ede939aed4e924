"""The simplex against SciPy's `linprog`."""

from math import inf

import numpy as np
import pytest
from scipy.optimize import linprog

from mabsolve.propagation.store import Store
from mabsolve.simplex.dual import Ending, Simplex

PLENTY = 10**12


class Case:
    """Rows around a hidden point. Small integers make many bases degenerate or singular."""

    def __init__(self, seed, columns, rows, density, poll=None):
        self.rng = rng = np.random.default_rng(seed)
        self.matrix = rng.integers(-3, 4, (rows, columns)) * (rng.random((rows, columns)) < density)
        self.matrix[-1] = self.matrix[0]
        self.costs = rng.integers(-9, 10, columns) + 1e-6 * rng.random(columns)
        self.bounds = np.column_stack([rng.integers(-2, 1, columns), rng.integers(1, 4, columns)]) * 1.0
        activities = self.matrix @ rng.uniform(*self.bounds.T)
        self.lows, self.highs = (
            activities - rng.choice([0, 1, 50], rows),
            activities + rng.choice([0, 1], rows),
        )
        self.simplex = Simplex(Store([], [], [], poll), self.costs, rows)
        for j, bounds in enumerate(self.bounds):
            self.simplex.set_bounds(j, *bounds)

    def add_rows(self, count):
        first = self.simplex.n_rows
        rows = zip(self.matrix, self.lows, self.highs, strict=True)
        self.simplex.extend(
            [(np.flatnonzero(a), a[a != 0], *sides) for a, *sides in rows][first : first + count]
        )

    def optimum(self):
        matrix, m = self.matrix[: self.simplex.n_rows], self.simplex.n_rows
        sides = np.concatenate([self.highs[:m], -self.lows[:m]])
        found = linprog(self.costs, np.vstack([matrix, -matrix]), sides, bounds=self.bounds)
        return found.fun if found.success else inf

    def proven(self, of_ray):
        """Return the bound that the multipliers give. That of a ray has no costs, and must be positive."""
        m = self.simplex.n_rows
        multipliers = np.array([self.simplex.multiplier(i, of_ray) for i in range(m)])
        coeffs = multipliers @ self.matrix[:m] + (not of_ray) * self.costs
        sides = np.where(multipliers > 0, self.highs[:m], self.lows[:m])
        return (coeffs[:, None] * self.bounds).min(axis=1).sum() - multipliers @ sides

    def check(self):
        """Solve from the last basis. Return whether there is a solution."""
        ending, expected, m = self.simplex.solve(inf, PLENTY, PLENTY), self.optimum(), self.simplex.n_rows
        if expected == inf:
            assert ending == Ending.INFEASIBLE and self.proven(True) > 0
            return False
        assert ending == Ending.OPTIMAL
        point = np.array(self.simplex.solution())
        found = [self.simplex.objective, self.costs @ point, self.proven(False)]
        assert found == pytest.approx([expected] * 3, abs=1e-4)
        activities = self.matrix[:m] @ point
        assert (self.lows[:m] - 1e-6 <= activities).all() and (activities <= self.highs[:m] + 1e-6).all()
        return True


@pytest.mark.parametrize(
    ("cases", "columns", "rows", "density"), [(40, 6, 6, 0.7), (12, 40, 30, 0.15), (2, 260, 240, 0.03)]
)
def test_it_agrees_with_linprog_as_rows_and_bounds_change(cases, columns, rows, density):
    outcomes = []
    for seed in range(cases):
        case = Case(seed, columns, rows, density)
        for _ in range(2):
            case.add_rows(rows // 2)
            assert case.check()
        widest = case.bounds.copy()
        for step in range(8):
            for j in case.rng.choice(columns, 1 + columns // 10):
                case.bounds[j] = case.rng.choice(widest[j])
            if step % 3 == 2:
                case.bounds[:] = widest
            for j, bounds in enumerate(case.bounds):
                case.simplex.set_bounds(j, *bounds)
            outcomes.append(case.check())
    assert True in outcomes and False in outcomes


def test_a_solve_that_is_stopped_still_gives_a_bound_and_goes_on():
    case = Case(0, 40, 30, 0.15)
    case.add_rows(30)
    optimum = case.optimum()
    assert case.simplex.solve(inf, 3, PLENTY) == case.simplex.solve(inf, PLENTY, 1) == Ending.UNFINISHED
    assert case.simplex.pivots <= 4 and case.proven(False) < optimum - 5
    assert case.simplex.solve(optimum - 5, PLENTY, PLENTY) == Ending.CUT_OFF
    assert optimum - 5 < case.proven(False) <= optimum + 1e-6
    assert case.check()


def test_there_is_no_room_for_a_row_too_many():
    with pytest.raises(ValueError, match="room for 1 rows"):
        Simplex(Store([], [], []), [1.0], 1).extend([([0], [1.0], 0, 1)] * 2)


def test_a_limit_is_seen_inside_a_factorisation():
    polls = []
    case = Case(0, 300, 300, 0.5, lambda: polls.append(None))
    case.add_rows(299)
    assert case.simplex.solve(inf, PLENTY, PLENTY) == Ending.OPTIMAL
    case.add_rows(1)
    polls.clear()
    pivots = case.simplex.pivots
    case.simplex.solve(inf, 0, 0)
    assert case.simplex.pivots == pivots and len(polls) > 5
