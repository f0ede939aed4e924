"""The graph is held against every kind of constraint by tests/propagation/harness.py."""

from random import Random

import numpy as np
import pytest

from mabsolve.engines.local import builder, conditions, definitions, landscape, relations
from mabsolve.engines.local.builder import Unsuited
from mabsolve.model import AllDifferent, Condition, Cumulative, Extension, Op, Ordered, Problem, Regular
from mabsolve.model.relations import STAR
from tests import brute_force
from tests.engines.local.landscapes import check_landscape, landscape_of, values_at
from tests.heuristics.problems import mixed, with_objective


def check(problem):
    check_landscape(problem, list(brute_force.solutions(problem)), Random(0), samples=150)


@pytest.mark.parametrize("seed", range(20))
def test_it_has_the_solutions_and_costs_of_the_problem(seed):
    check(with_objective(mixed(seed, size=6, constraints=6), seed))


def test_the_check_notices_a_graph_of_another_problem():
    problem = Problem()
    x, y = problem.array("x", 2, range(3))
    problem.add(x <= y)
    for wrong in ([(0, 0), (2, 1)], [(0, 0)]):
        with pytest.raises(AssertionError):
            check_landscape(problem, wrong, Random(0))


def test_what_a_constraint_defines_is_no_input():
    problem = Problem()
    total, flag = problem.variable("total", range(20)), problem.variable("flag", range(2))
    x, y = problem.array("x", 2, range(4))
    looked_up = problem.variable("looked_up", range(9))
    problem.add(total == 3 * x + looked_up, flag == (total > 4))
    problem.add(Extension((y, looked_up), np.array([[0, 8], [1, 2], [3, 2]])))
    found, _ = landscape_of(problem)
    assert list(found.inputs) == [x.index, y.index]
    assert values_at(found, {x.index: 2, y.index: 1}) == (8, 1, 2, 1, 2)
    check(problem)


def test_a_cycle_of_definitions_is_broken_at_its_first_variable():
    problem = Problem()
    x, y, z = problem.array("x", 3, range(-3, 4))
    problem.add(x == abs(z), y == x * x - 1, z == Op("min", (y, 1)))
    assert list(landscape_of(problem)[0].inputs) == [0]
    check(problem)


@pytest.mark.parametrize("supports", [True, False])
@pytest.mark.parametrize("name", ["LARGEST_GRID", "MOST_STARRED_ROWS"])
@pytest.mark.parametrize("margin", [-1, 0])
def test_a_table_on_both_sides_of_being_a_grid(monkeypatch, supports, name, margin):
    problem = Problem()
    xs = [problem.variable(f"x{i}", [0, 7, 20]) for i in range(3)]
    problem.add(
        Extension(tuple(xs), np.array([[0, STAR, 7], [20, 7, 5], [7, 7, 0], [STAR, 20, 20]]), supports)
    )
    monkeypatch.setattr(relations, name, {"LARGEST_GRID": 27, "MOST_STARRED_ROWS": 4}[name] + margin)
    check(problem)


@pytest.mark.parametrize("margin, inputs", [(-1, 2), (0, 1)])
def test_a_function_on_both_sides_of_being_a_definition(monkeypatch, margin, inputs):
    problem = Problem()
    problem.add(Extension(tuple(problem.array("x", 2, range(4))), np.array([[0, 3], [1, 3], [3, 0]])))
    monkeypatch.setattr(definitions, "LARGEST_GRID", 4 + margin)
    assert len(landscape_of(problem)[0].inputs) == inputs
    check(problem)


@pytest.mark.parametrize("width", [24, 25])
def test_all_different_by_value_and_by_pair(width):
    problem = Problem()
    problem.add(AllDifferent(tuple(problem.array("x", 3, range(width)))))
    check(problem)


@pytest.mark.parametrize("margin", [-1, 0])
def test_a_sparse_input_on_both_sides_of_being_listed(monkeypatch, margin):
    problem = Problem()
    problem.add(AllDifferent(tuple(problem.array("x", 3, [0, 3, 9]))))
    monkeypatch.setattr(landscape, "MOST_LISTED", 3 + margin)
    check(problem)


def test_a_wrong_letter_is_one_violation():
    problem = Problem()
    xs = problem.array("x", 6, range(2))
    problem.add(Regular(tuple(xs), ((0, 0, 1), (1, 1, 0)), 0, (0,)))
    found, _ = landscape_of(problem)
    values_at(found, [0, 1, 1, 1, 0, 1])
    assert found.graph.n_violated == 1


def tasks():
    problem = Problem()
    starts = tuple(problem.array("x", 3, range(4)))
    problem.add(Cumulative(starts, (1, 2, 1), (1, 1, 2), Condition("le", 2)))
    problem.add(Extension(starts[:2], np.array([[0, 1], [2, 0], [0, 2]])))
    return problem


@pytest.mark.parametrize(
    "module, name, enough",
    [(conditions, "MOST_TASKS", 3), (builder, "MOST_LINKS", 200), (builder, "MOST_ENTRIES", 16)],
)
def test_what_is_too_large_is_refused(monkeypatch, module, name, enough):
    monkeypatch.setattr(module, name, enough)
    check(tasks())
    monkeypatch.setattr(module, name, 2)
    with pytest.raises(Unsuited):
        landscape_of(tasks())


@pytest.mark.parametrize("power, suited", [(55, True), (60, False)])
def test_numbers_that_could_overflow_are_refused(power, suited):
    problem = Problem()
    x, y = problem.array("x", 2, range(2))
    problem.add(2**power * x + 3 * y >= 2)
    if suited:
        check(problem)
    else:
        with pytest.raises(Unsuited):
            landscape_of(problem)


def test_two_sorted_halves_are_further_from_order_than_one_swap():
    problem = Problem()
    problem.add(Ordered(tuple(problem.variable(f"x{i}", range(20)) for i in range(8)), "le"))
    built, _ = landscape_of(problem)

    def violated(*values):
        values_at(built, values)
        return built.graph.n_violated

    assert [violated(0, 1, 2, 4, 3, 5, 6, 7), violated(4, 5, 6, 7, 0, 1, 2, 3)] == [1, 7]
