from itertools import combinations

import pytest

import mabsolve
from mabsolve.bandit import Arm, Bandit
from mabsolve.engines.local import builder, landscape, search
from mabsolve.heuristics import CHS, LeastViolating, Lexico
from mabsolve.model import Problem
from mabsolve.policies import EqualWork
from mabsolve.search import Constant, LocalSearch
from mabsolve.search.starting import solver_for
from tests import brute_force
from tests.heuristics.problems import mixed, with_objective
from tests.search.problems import knapsack, parity, queens

LOCAL = Arm(CHS(), LeastViolating(), search=LocalSearch())


def alone(cutoff=100, count="backtracks"):
    return Bandit([LOCAL], restarts=Constant(cutoff, count=count))


@pytest.fixture
def no_repair(monkeypatch):
    monkeypatch.setattr(search.LocalRuns, "_repair", lambda *_: iter(()))


@pytest.mark.parametrize("count", ["backtracks", "decisions", "nodes", "work"])
def test_moves_alone_find_a_solution(no_repair, count):
    assert mabsolve.solve(queens(40), alone(count=count), conflict_limit=2000).status == "SATISFIABLE"


def test_moves_alone_reach_an_optimum(no_repair):
    best = mabsolve.solve(knapsack(25), "chs").objective
    assert mabsolve.solve(knapsack(25), alone(), conflict_limit=3000).objective == best


@pytest.mark.parametrize("seed", range(8))
def test_it_is_complete_alone(seed):
    problem = mixed(seed, size=7, constraints=14 + 3 * seed)
    expected = list(brute_force.solutions(problem))
    assert mabsolve.solve(problem, alone(), seed=seed).status == (
        "SATISFIABLE" if expected else "UNSATISFIABLE"
    )
    assert sorted(tuple(found.values()) for found in mabsolve.solutions(problem, alone())) == expected
    result = mabsolve.solve(with_objective(problem, seed), alone(), seed=seed)
    assert result.complete and result.objective == brute_force.optimum(problem)


def test_it_is_reproducible_and_keeps_to_the_conflict_limit():
    first, second, other = (
        mabsolve.solve(parity(30), alone(7), conflict_limit=500, seed=seed) for seed in (1, 1, 2)
    )
    assert first.conflicts == 500
    assert (
        [run.work for run in first.runs]
        == [run.work for run in second.runs]
        != [run.work for run in other.runs]
    )


def test_the_graph_is_built_a_share_at_a_time():
    runs = mabsolve.solve(queens(30), alone(100_000, "work"), conflict_limit=1).runs
    assert len(runs) > 5 and not any(run.nodes for run in runs[:5])


def beside_a_tree():
    return Bandit([Lexico(), LOCAL], EqualWork(), restarts=Constant(2))


def test_it_sleeps_in_an_enumeration():
    found = mabsolve.solutions(queens(7), beside_a_tree())
    assert len(list(found)) == 40
    assert {run.arm for run in found.result.runs} == {0}


def test_it_sleeps_once_it_has_found_a_problem_unsuited(monkeypatch):
    monkeypatch.setattr(builder, "MOST_LINKS", 1)
    runs = mabsolve.solve(parity(30), beside_a_tree(), conflict_limit=100).runs
    assert [run.arm for run in runs].count(1) == 1


def test_it_sleeps_once_a_lexicographic_objective_has_a_solution():
    problem = queens(9)
    problem.maximize(*problem.variables)
    result = mabsolve.solve(problem, beside_a_tree())
    assert result.status == "OPTIMUM FOUND"
    assert all(run.objective_before is None for run in result.runs if run.arm == 1)


def test_an_assignment_that_propagation_refuses_puts_it_to_sleep(monkeypatch):
    build = landscape.build
    monkeypatch.setattr(landscape, "build", lambda problem, store: build(Problem(problem.variables), store))
    result = mabsolve.solve(parity(6), beside_a_tree())
    assert result.status == "UNSATISFIABLE" and [run.arm for run in result.runs].count(1) == 1


def test_other_arms_can_follow_its_best_assignment():
    solver = solver_for(parity(30), alone(), conflict_limit=300)
    solver.solve()
    context = solver.runner.context
    tried = [LeastViolating().start(context).choose(x) for x in range(30)]
    assert tried == context.least_violating[:30] and len(set(tried)) > 1


def test_a_whole_group_changes_its_label_at_once(no_repair):
    problem = Problem()
    group = list(problem.array("x", 30, range(8)))
    # These define nothing, so a move of one variable breaks all its pairs.
    problem.add(abs(first - second) <= 0 for first, second in combinations(group, 2))
    problem.add(sum(group[:4]) % 7 == 3)
    assert mabsolve.solve(problem, alone(), conflict_limit=200).status == "SATISFIABLE"
