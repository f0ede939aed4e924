"""No solution is lost, whatever the multipliers. MABSOLVE_TEST_EFFORT=10 checks more seeds."""

import os
from collections import Counter
from random import Random

import pytest

from mabsolve.model import Problem
from mabsolve.model.modelling import total
from tests import brute_force
from tests.relaxation.harness import PLENTY, WILD, Relaxed, check_relaxation, root_bound
from tests.relaxation.problems import integer_programme
from tests.test_random_problems import Mixer

EFFORT = int(os.environ.get("MABSOLVE_TEST_EFFORT", "1"))


def checked(draw, cases):
    counts = Counter()
    for seed in range(cases * EFFORT):
        problem = draw(rng := Random(seed))
        try:
            counts += check_relaxation(problem, list(brute_force.solutions(problem)), rng)
        except Exception as error:
            error.add_note(f"seed {seed}: {problem.constraints}")
            raise
    return counts


@pytest.mark.parametrize("largest", [3, 30, 10**4, 10**9, 10**13])
def test_rows_cuts_and_reasons_hold_in_every_solution(largest):
    counts = checked(lambda rng: integer_programme(rng, largest), 120)
    assert counts["rows"] > 100 and counts["cuts"] > 5 and counts["reasons"] > 20


def test_they_hold_for_a_mix_of_all_constraints():
    assert checked(lambda rng: Mixer(rng).mix(), 200)["rows"] > 500


def knapsack():
    """The relaxation takes the first two items and two fifths of the third. The best solution takes two."""
    problem = Problem()
    xs = problem.array("x", 9, range(2))
    problem.add(total(xs, [4, 6, 5, 7, 7, 8, 8, 9, 9]) <= 12)
    problem.maximize(total(xs, [40, 48, 30, 5, 6, 7, 8, 9, 10]))
    return problem


def test_the_bound_is_the_optimum_of_the_relaxation():
    assert root_bound(knapsack()) == 40 + 48 + 12


def test_a_reduced_cost_fixes_a_variable():
    problem = Problem()
    xs = problem.array("x", 4, range(2))
    problem.add(total(xs) >= 2)
    problem.minimize(total(xs, [10, 10, 11, 15]))
    relaxed = Relaxed(problem).relax()
    assert relaxed.store.restrict(relaxed.objective, 0, 23) and relaxed.network.propagate_root()
    assert relaxed.store.size(3) == 2
    assert relaxed.solve()
    assert [relaxed.store.values(x) for x in (2, 3)] == [[0, 1], [0]]


@pytest.mark.parametrize("multiplier", WILD)
@pytest.mark.parametrize("with_objective", [False, True])
def test_no_multiplier_proves_more_than_the_right_one(multiplier, with_objective):
    relaxed = Relaxed(knapsack()).relax()
    relaxed.relaxation.propagate(0, PLENTY)
    assert relaxed.relaxation.simplex.n_rows == 1
    assert relaxed.relaxation.deduce_from([multiplier], with_objective)
    assert relaxed.store.bounds(relaxed.objective)[1] >= 100
    assert all(relaxed.store.size(x) == 2 for x in range(3))


def test_the_solution_is_read_by_variable():
    relaxed = Relaxed(knapsack()).relax()
    relaxation = relaxed.relaxation
    assert relaxation.value_of(2) is None and relaxation.shares_of(2) == {}
    assert relaxed.solve()
    assert [relaxation.value_of(x) for x in range(3)] == pytest.approx([1, 1, 0.4])
    assert relaxation.shares_of(2) == pytest.approx({0: 0.6, 1: 0.4})
