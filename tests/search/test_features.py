from math import log

import pytest

import mabsolve
from mabsolve.lowering.network import blueprint_of
from mabsolve.model.modelling import all_different, no_overlap, total
from mabsolve.policies import Structure
from mabsolve.search.features import structure_of


def test_a_knapsack_is_boolean_and_linear():
    problem = mabsolve.Problem()
    taken = problem.array("taken", 9, range(2))
    problem.add(total(taken, range(3, 12)) <= 30)
    assert structure_of(blueprint_of(problem)) == Structure(boolean=1, linear=1)


def test_a_schedule_has_its_resource_and_the_range_of_its_cost():
    problem = mabsolve.Problem()
    starts = problem.array("starts", 5, range(99))
    problem.add(no_overlap(starts, [2, 3, 4, 5, 6]), all_different(starts))
    problem.minimize(starts[0])
    # Each of the ten pairs of tasks gets a Boolean for its order.
    assert structure_of(blueprint_of(problem)) == pytest.approx((10 / 15, 0, 1, log(100) / log(10_001)))


def test_an_empty_problem_has_none():
    assert structure_of(blueprint_of(mabsolve.Problem())) == Structure()
