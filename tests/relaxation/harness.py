"""Holds the relaxation of a small problem against all its solutions: rows, cuts, prunings and reasons."""

from collections import Counter
from copy import copy
from math import inf, nan

from mabsolve.lowering.builder import Inconsistent
from mabsolve.lowering.linearisation.programme import programme_of
from mabsolve.lowering.network import blueprint_of
from mabsolve.model import Objective, UnsupportedError
from mabsolve.propagation.network import Network
from mabsolve.relaxation.cuts import Separator
from mabsolve.relaxation.deduction import Deduction
from mabsolve.relaxation.relaxation import Relaxation
from mabsolve.relaxation.subtours import Subtours
from tests.propagation.explaining import Explaining, values_near

PLENTY = 10**9
WILD = (0.0, 1.0, -1.0, 0.5, 1e-300, 1e-9, 1e9, -1e18, 1e300, inf, -inf, nan)


class Relaxed:
    """The network of a problem at its root. `relax` adds the relaxation."""

    def __init__(self, problem):
        self.problem, self.blueprint = problem, blueprint_of(problem, for_learning=True)
        self.store, constraints, objective = self.blueprint.build()
        self.objective, self.deduction = next(iter(objective), -1), Deduction(self.store)
        self.network = Network(self.store, [*constraints, self.deduction])
        if not (self.network.start() and self.network.start_learning() and self.network.propagate_root()):
            raise Inconsistent

    def relax(self):
        steps = programme_of(self.blueprint, self.store)
        try:
            while True:
                next(steps)
        except StopIteration as finished:
            self.programme = programme = finished.value
        if programme is not None:
            minimize = self.problem.objective is None or self.problem.objective.minimize
            self.relaxation = Relaxation(self.network, self.deduction, programme, self.objective, minimize)
            self.separator = Separator(self.relaxation)
            self.subtours = [Subtours(self.relaxation, circuit) for circuit in programme.circuits]
        return self

    def solve(self, rounds_of_cuts=0):
        """Return False if the root is refuted."""
        for _ in range(rounds_of_cuts):
            if not self.relaxation.propagate(PLENTY, PLENTY):
                return False
            if self.relaxation.is_solved and not sum(subtours.separate() for subtours in self.subtours):
                self.separator.separate(PLENTY)
        return self.relaxation.propagate(PLENTY, PLENTY)

    def check_rows(self, solutions):
        rows = self.relaxation.pool.rows
        for solution in solutions:
            point = [column.value_in(solution) for column in self.programme.columns]
            for terms, low, high in map(rows.listed, range(rows.count)):
                total = sum(coeff * point[j] for j, coeff in terms.items())
                assert low is None or low <= total, f"{solution} breaks {low} <= {terms}"
                assert high is None or total <= high, f"{solution} breaks {terms} <= {high}"


def root_bound(problem, rounds_of_cuts=0):
    """Return the bound that the relaxation proves without search, or None if it refutes the problem."""
    relaxed = Relaxed(problem).relax()
    if not relaxed.solve(rounds_of_cuts):
        return None
    return relaxed.store.bounds(relaxed.objective)[not problem.objective.minimize]


class _WithRelaxation(Explaining):
    """At each node, the simplex's own multipliers prune, and then arbitrary ones."""

    def propagate(self):
        relaxation, rng = self.relaxation, self.rng
        if not self.network.propagate():
            return False
        if not relaxation.propagate(rng.choice([1, PLENTY, PLENTY]), PLENTY):
            return False
        simplex, size = relaxation.simplex, rng.choice([1, 1, 1e3, 1e15])
        multipliers = [
            rng.choice(WILD)
            if rng.random() < 0.1
            else size * rng.randint(-2, 2) * rng.choice([1, rng.random()])
            for _ in range(simplex.n_rows)
        ]
        return relaxation.deduce_from(multipliers, rng.random() < 0.5)


def check_relaxation(problem, solutions, rng):
    """Give the problem a random objective and cutoff. Return counts of what was checked."""
    problem, largest = copy(problem), rng.choice([1, 9, 9, 10**6])
    if problem.objective is None and problem.variables:
        coeffs = tuple(rng.randint(-largest, largest) for _ in problem.variables)
        problem.objective = Objective(rng.random() < 0.5, "sum", tuple(problem.variables), coeffs)
    try:
        relaxed = Relaxed(problem)
    except Inconsistent:
        assert not solutions, f"the root lost {solutions[0]}"
        return Counter()
    except UnsupportedError:
        return Counter()
    solutions = _within_a_cutoff(relaxed, solutions, rng)
    explaining = _WithRelaxation(relaxed.network, solutions, rng)
    explaining.relaxation = relaxed.relax().relaxation
    relaxed.check_rows(explaining.solutions)
    if not relaxed.solve(rng.choice([0, 1, 4])):
        assert not solutions, f"the relaxation lost {solutions[0]}"
        return Counter(refutations=1)
    relaxed.check_rows(explaining.solutions)
    for solution in explaining.solutions:
        for x, value in enumerate(solution):
            assert value in values_near(relaxed.store, x) or relaxed.store.size(x) >= 1000, (
                f"variable {x} lost {value} at the root"
            )
    explaining.check()
    pool, asked = relaxed.relaxation.pool, explaining.reasons.uses()[0]
    return Counter(rows=pool.n_stated, cuts=pool.rows.count - pool.n_stated, reasons=asked["Deduction"])


def _within_a_cutoff(relaxed, solutions, rng):
    objective = relaxed.problem.objective
    if not solutions or objective is None or objective.kind == "lex":
        return solutions
    sign = 1 if objective.minimize else -1
    cutoff = min(sign * objective.value(rng.choice(solutions)) for _ in range(rng.choice([1, 5])))
    low, high = relaxed.store.bounds(relaxed.objective)
    assert relaxed.store.restrict(relaxed.objective, *((low, cutoff) if sign > 0 else (-cutoff, high)))
    assert relaxed.network.propagate_root()
    return [solution for solution in solutions if sign * objective.value(solution) <= cutoff]
