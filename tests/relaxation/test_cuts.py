from itertools import permutations
from random import Random

import pytest

import mabsolve
from mabsolve.engines.completion import completed
from mabsolve.model import Problem
from mabsolve.model.modelling import circuit, element, total
from tests import brute_force
from tests.relaxation.harness import Relaxed, check_relaxation, root_bound
from tests.relaxation.problems import plane_tour, random_cover, vertex_cover


def test_an_odd_cycle_needs_one_node_more_than_half():
    problem = vertex_cover(14, [(first + i, first + (i + 1) % 7) for first in (0, 7) for i in range(7)])
    assert (root_bound(problem), root_bound(problem, 2)) == (7, 8)


def test_a_knapsack_is_cut_to_its_optimum():
    problem = Problem()
    xs = problem.array("x", 5, range(2))
    problem.add(total(xs, [11, 12, 13, 14, 15]) <= 33)
    problem.maximize(total(xs, [100, 101, 102, 103, 104]))
    assert root_bound(problem) > 270 and root_bound(problem, 3) == brute_force.optimum(problem) == 207


def test_a_fixed_charge_is_rounded_up():
    problem = Problem()
    trucks, loads = problem.array("trucks", 2, range(9)), problem.array("load", 2, range(90))
    problem.add([loads[i] <= 10 * trucks[i] for i in range(2)], total(loads) >= 41)
    problem.minimize(total(trucks, [100, 101]))
    assert (root_bound(problem), root_bound(problem, 3)) == (410, 500)


def test_subtours_join_two_far_clusters():
    problem = plane_tour([(x + far, y) for far in (0, 1000) for x, y in ((0, 0), (10, 0), (5, 9), (5, -9))])
    optimum = mabsolve.solve(problem, "chs").objective
    assert root_bound(problem) < 100 and root_bound(problem, 10) == optimum > 2000


@pytest.mark.parametrize("size", [None, 4, 6])
def test_subtour_cuts_keep_every_circuit_even_if_it_skips_nodes(size):
    cuts = 0
    for seed in range(12):
        rng, problem = Random(seed), Problem()
        successors = problem.array("next", 6, range(6))
        problem.add(circuit(successors, size=size))
        costs = [[rng.randint(0, 9) + 30 * (i // 3 != j // 3 or i == j) for j in range(6)] for i in range(6)]
        problem.minimize(total(map(element, costs, successors)))
        relaxed = Relaxed(problem).relax()
        circuits = [values for values in permutations(range(6)) if problem.constraints[0].holds(values)]
        solutions = [completed(relaxed.network, values) for values in circuits]
        assert relaxed.solve()
        cuts += relaxed.subtours[0].separate()
        relaxed.check_rows(solutions)
    assert cuts > 5


def test_cuts_of_graphs_keep_every_cover():
    problems = [random_cover(10, 3, seed) for seed in range(20)]
    counts = [check_relaxation(p, list(brute_force.solutions(p)), Random(n)) for n, p in enumerate(problems)]
    assert sum(count["cuts"] for count in counts) > 3
