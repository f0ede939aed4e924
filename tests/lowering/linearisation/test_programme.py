"""What the rows are worth. That they lose no solution is checked by tests/propagation/harness.py."""

from itertools import combinations
from random import Random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

import mabsolve
from mabsolve.lowering.linearisation import formulation, programme, tables
from mabsolve.model import Problem
from mabsolve.model import modelling as m
from tests.relaxation.harness import Relaxed, root_bound
from tests.relaxation.problems import assignment

N = 8
COSTS = np.random.default_rng(0).integers(1, 99, (N, N)) + 100 * np.arange(N)
"""Every variable prefers the small values, so a bound must see that they compete."""


def matching(constrain):
    problem = Problem()
    xs = problem.array("x", N, range(N))
    problem.add(constrain(problem, xs))
    problem.minimize(m.total(map(m.element, COSTS.tolist(), xs)))
    return problem


@pytest.mark.parametrize(
    "constrain",
    [
        lambda problem, xs: m.all_different(xs),
        lambda problem, xs: [x != y for x, y in combinations(xs, 2)],
        lambda problem, xs: m.channel(xs, problem.array("y", N, range(N))),
        lambda problem, xs: [m.count(xs, value) <= 1 for value in range(N)],
        lambda problem, xs: m.cardinality(xs, dict.fromkeys(range(N), 1)),
        lambda problem, xs: m.bin_packing(xs, [3] * N, capacity=3),
        lambda problem, xs: m.n_values(xs) == N,
        lambda problem, xs: [m.total(x == value for x in xs) == 1 for value in range(N)],
    ],
    ids=["allDifferent", "pairs", "channel", "count", "cardinality", "binPacking", "nValues", "reified"],
)
def test_each_way_to_state_a_matching_gets_its_optimum(constrain):
    assert root_bound(matching(constrain)) == COSTS[linear_sum_assignment(COSTS)].sum()


@pytest.mark.parametrize("seed", range(3))
def test_an_integer_model_gets_the_bound_of_its_twin(seed):
    integers, booleans = (
        root_bound(assignment(20, 4, as_booleans=twin, seed=seed)) for twin in (False, True)
    )
    optimum = mabsolve.solve(assignment(20, 4, as_booleans=True, seed=seed), "lp").objective
    assert 0.9 * optimum < integers == booleans <= optimum


def test_the_bound_survives_a_file(tmp_path):
    problem = assignment(20, 4, as_booleans=False)
    mabsolve.write(problem, tmp_path / "assignment.xml")
    assert root_bound(mabsolve.read(tmp_path / "assignment.xml")) == root_bound(problem)


def test_a_maximum_is_at_least_the_mean():
    problem = Problem()
    loads = problem.array("load", 5, range(1000))
    problem.add(m.total(loads) == 1001)
    problem.minimize(m.maximum(loads))
    assert root_bound(problem) == 201


def test_an_implication_pays_its_share_of_a_fixed_cost():
    problem = Problem()
    is_open, amounts = problem.array("open", 6, range(2)), problem.array("amount", 6, range(1001))
    problem.add([(is_open[i] == 1) | (amounts[i] <= 0) for i in range(6)], m.total(amounts) >= 2500)
    problem.minimize(10 * m.total(is_open))
    assert 25 <= root_bound(problem) <= 30


def test_a_flow_gets_its_optimum():
    problem = Problem()
    flows = problem.array("flow", (5, 5), range(500))
    problem.add(flows.sum(axis=0) == 400, flows.sum(axis=1) == 400)
    problem.minimize(m.total(flows, COSTS[:5, :5].tolist()))
    assert root_bound(problem) == 400 * COSTS[linear_sum_assignment(COSTS[:5, :5])].sum()


def test_a_product_has_its_envelope():
    problem = Problem()
    x, y = problem.array("x", 2, range(1001))
    problem.add(x + y >= 1500)
    problem.minimize(x * y)
    assert root_bound(problem) == 500_000


def test_squares_are_least_when_equal():
    problem = Problem()
    xs = problem.array("x", 5, range(-(10**5), 10**5))
    problem.add(m.total(xs) == 5000)
    problem.minimize(m.total(x * x for x in xs))
    assert 0.98 * 5 * 1000**2 < root_bound(problem) <= 5 * 1000**2


def count_of(problem, what):
    return len(getattr(Relaxed(problem).relax().programme, what))


@pytest.mark.parametrize("excess", [0, 1])
def test_only_a_small_variable_gets_columns_for_its_values(excess):
    problem, size = Problem(), formulation.MOST_VALUES + excess
    problem.add(m.all_different(problem.array("x", 4, range(size))))
    assert count_of(problem, "columns") == (0 if excess else 4 * size)


@pytest.mark.parametrize("excess", [0, 1])
@pytest.mark.parametrize("limit", ["MOST_TUPLES", "MOST_READ", "MOST_CONFLICTS"])
def test_a_long_table_is_left_out(limit, excess, monkeypatch):
    problem, rng = Problem(), Random(0)
    rows = rng.sample(list(np.ndindex(9, 9, 9, 9, 9, 9)), 40)
    problem.add(m.table(problem.array("x", 6, range(9)), rows, allowed=limit != "MOST_CONFLICTS"))
    monkeypatch.setattr(tables, limit, (40 * 6 if limit == "MOST_READ" else 40) - excess)
    assert (count_of(problem, "rows") == 0) == excess


@pytest.mark.parametrize("excess", [0, 1])
def test_a_long_table_on_two_variables_is_left_out(excess, monkeypatch):
    problem, pairs = Problem(), Random(0).sample(list(np.ndindex(9, 9)), 40)
    problem.add(m.table(problem.array("x", 2, range(9)), pairs))
    monkeypatch.setattr(tables, "MOST_READ", 2 * 40 - excess)
    assert (count_of(problem, "rows") == 0) == excess


@pytest.mark.parametrize("excess", [0, 1])
def test_one_constraint_with_too_many_values_is_left_out(excess, monkeypatch):
    problem = Problem()
    problem.add(m.all_different(problem.array("x", 5, range(9))))
    monkeypatch.setattr(programme, "MOST_TERMS", 5 * 9 - excess)
    assert (count_of(problem, "rows") == 0) == excess


def test_later_constraints_are_left_out_once_there_are_too_many_terms(monkeypatch):
    problem = assignment(20, 4, as_booleans=True)
    whole = root_bound(problem)
    monkeypatch.setattr(programme, "MOST_TERMS", 160)
    assert root_bound(problem) == whole
    monkeypatch.setattr(programme, "MOST_TERMS", 80)
    assert root_bound(problem) < whole


@pytest.mark.parametrize("excess", [0, 1])
def test_too_many_constraints_get_no_relaxation(excess, monkeypatch):
    relaxed = Relaxed(assignment(20, 4, as_booleans=True))
    monkeypatch.setattr(programme, "MOST_POSTS", len(relaxed.blueprint.builder.posted) - excess)
    assert (relaxed.relax().programme is None) == excess
