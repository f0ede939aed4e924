from dataclasses import replace

import pytest

import mabsolve
from mabsolve.bandit import STRATEGIES, Arm, Bandit
from mabsolve.engines.contract import LONGEST_HOLD
from mabsolve.engines.neighbourhoods import walk
from mabsolve.engines.neighbourhoods.settings import SHAPES
from mabsolve.heuristics import CHS, VSIDS, AtomVSIDS, Lexico, RandomValue, Selector
from mabsolve.model import Problem
from mabsolve.policies import EqualWork, Rotation
from mabsolve.search import Backtracking, Constant, Learning, Neighbourhood, TreeDecomposition
from mabsolve.search.starting import solver_for
from tests import brute_force
from tests.heuristics.problems import mixed, with_objective
from tests.search.problems import knapsack, parity, project, queens, ruler, tour

REPAIRS = pytest.mark.parametrize("repair", [Backtracking(), Learning()], ids=["mac", "learning"])


def arm(shape="random", repair=Backtracking()):  # noqa: B008
    return Arm(AtomVSIDS(VSIDS(over_domain=True)), RandomValue(), search=Neighbourhood(shape, repair=repair))


def alone(*settings, cutoff=100):
    return Bandit([arm(*settings)], restarts=Constant(cutoff))


def suited(shape, size, seed=0):
    return {"time": project, "route": tour}.get(shape, knapsack)(size, seed)


@REPAIRS
@pytest.mark.parametrize("shape", SHAPES)
def test_it_proves_the_right_optimum_alone(shape, repair):
    for seed in range(4):
        for problem in (
            suited(shape, 6 + seed % 2, seed),
            with_objective(mixed(seed, size=8, constraints=12), seed),
        ):
            result = mabsolve.solve(problem, alone(shape, repair, cutoff=20), seed=seed)
            assert result.complete and result.objective == mabsolve.solve(problem, "chs").objective


@REPAIRS
@pytest.mark.parametrize("shape", SHAPES)
def test_it_improves_on_what_a_tree_reaches_with_as_many_conflicts(shape, repair):
    problem = suited(shape, 30 if shape in ("time", "route") else 80)
    tree = mabsolve.solve(problem, Arm(Lexico(), solution_saving=False), conflict_limit=1000)
    result = mabsolve.solve(problem, alone(shape, repair), conflict_limit=1000)
    assert result.conflicts == 1000
    assert (
        result.objective < tree.objective if problem.objective.minimize else result.objective > tree.objective
    )


@REPAIRS
def test_what_it_learns_in_a_neighbourhood_proves_nothing_outside(repair):
    best = mabsolve.solve(ruler(7, 40), "chs").objective
    arms = [arm(shape, repair) for shape in ("random", "propagation")]
    for seed in range(5):
        strategy = Bandit([*arms, Arm(CHS(), search=Learning())], Rotation(), restarts=Constant(60))
        result = mabsolve.solve(ruler(7, 40), strategy, seed=seed)
        assert (result.status, result.objective) == ("OPTIMUM FOUND", best)


@REPAIRS
@pytest.mark.parametrize("direction", ["minimize", "maximize"])
def test_a_lexicographic_objective(repair, direction):
    problem = queens(5)
    getattr(problem, direction)(*problem.variables[2:5])
    result = mabsolve.solve(problem, alone("random", repair, cutoff=5))
    assert result.complete and result.objective == brute_force.optimum(problem)


def played(problem, *shapes):
    strategy = Bandit([CHS(), *map(arm, shapes)], EqualWork(), restarts=Constant(5))
    return mabsolve.solve(problem, strategy, conflict_limit=600).runs


def test_an_arm_that_cannot_apply_takes_no_work():
    assert {run.arm for run in played(parity(30), "random")} == {0}
    assert {run.arm for run in played(knapsack(60), "time", "route", "random")} == {0, 3}
    assert {run.arm for run in played(tour(25), "time", "route")} == {0, 2}
    runs = played(project(20), "time", "route")
    assert {run.arm for run in runs} == {0, 1}
    assert all(run.objective_before is not None for run in runs if run.arm)


def test_each_shape_adapts_its_own_size():
    solver = solver_for(
        project(30),
        Bandit([arm("random"), arm("time")], Rotation(), restarts=Constant(200)),
        conflict_limit=4000,
    )
    solver.solve()
    shares = [search.share for search in solver.runner.engines]
    assert shares[0] != shares[1] and all(0 < share < 0.9 for share in shares)


@pytest.mark.parametrize("stall", [3, 10**9])
def test_in_a_stall_it_moves_among_solutions_that_are_no_better(monkeypatch, stall):
    """Every solution costs 1, and it takes a long search to see why."""
    problem = parity(30)
    problem.constraints.pop()
    cost = problem.variable("cost", range(2))
    problem.add(sum(problem.variables[:30]) + cost == 2 * problem.variables[31] + 1)
    problem.minimize(cost)
    monkeypatch.setattr(walk, "STALL", stall)
    visited, step = set(), walk.Walk.step
    monkeypatch.setattr(walk.Walk, "step", lambda self: (step(self), visited.add(tuple(self.twin.values()))))
    result = mabsolve.solve(problem, alone(), conflict_limit=3000)
    assert (result.objective, result.solutions) == (1, 1)
    assert len(visited) > 5 if stall == 3 else not visited


def test_a_heuristic_in_python_steers_the_repair():
    class Last(Selector):
        def score(self, x):
            return x

    result = mabsolve.solve(knapsack(14), Arm(Last(), search=Neighbourhood()))
    assert result.complete and result.objective == brute_force.optimum(knapsack(14))


def test_a_long_run_does_not_sit_on_a_solution():
    runs = []
    mabsolve.solve(knapsack(1000), alone(cutoff=10**9), on_run=runs.append, stop=lambda: len(runs) > 2)
    assert all(run.solutions == 1 and LONGEST_HOLD < run.work < 5 * LONGEST_HOLD for run in runs[1:3])


@pytest.mark.parametrize(
    "name", [name for name in STRATEGIES if len(STRATEGIES[name].build().full_arms) == 1]
)
def test_any_heuristic_can_steer_the_repair(name):
    (own,) = STRATEGIES[name].build().full_arms
    arms = [replace(own, search=Neighbourhood(repair=repair)) for repair in (Backtracking(), Learning())]
    result = mabsolve.solve(ruler(6, 30), Bandit(arms, Rotation(), restarts=Constant(10)))
    assert (result.status, result.objective) == ("OPTIMUM FOUND", 17)


def test_nothing_to_keep():
    problem = Problem()
    problem.maximize(problem.variable("x", range(1000)))
    problem.add(problem.variables[0] % 7 == 3)
    assert mabsolve.solve(problem, alone(), hint={"x": 3}).objective == 997


def test_bad_settings_are_named():
    with pytest.raises(ValueError, match=r"Neighbourhood: shape.*'round'"):
        Neighbourhood("round")
    with pytest.raises(TypeError, match="Neighbourhood: repair must be"):
        Neighbourhood(repair=TreeDecomposition())
