from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy as np
import pytest

import mabsolve
from mabsolve.model import InputError, Problem
from tests import brute_force
from tests.heuristics.problems import mixed, with_objective
from tests.planted import Planted
from tests.search.problems import queens, ruler

QUEENS = {f"q[{i}]": row for i, row in enumerate([*range(1, 16, 2), *range(0, 16, 2)])}
RULER = {f"x[{i}]": mark for i, mark in enumerate([0, 1, 3, 7, 12, 20])}


def test_a_valid_hint_is_the_answer_even_without_search():
    result = mabsolve.solve(queens(16), hint=QUEENS, conflict_limit=0)
    assert (result.status, result.solution, result.runs) == ("SATISFIABLE", QUEENS, ())


@pytest.mark.parametrize("strategy", ["auto", "chs", "lcg"])
def test_a_valid_hint_is_the_first_incumbent(strategy):
    seen = []
    result = mabsolve.solve(ruler(6, 40), strategy, hint=RULER, on_solution=seen.append)
    assert (seen[0].values, seen[0].objective, result.runs[0].objective_before) == (RULER, 20, 20)
    assert (result.status, result.objective) == ("OPTIMUM FOUND", 17)
    assert mabsolve.solve(ruler(6, 40), strategy, hint=RULER, time_limit=0).objective == 20


@pytest.mark.parametrize("strategy", ["auto", "chs", "lcg"])
def test_a_partial_or_wrong_hint_guides_the_values(strategy):
    partial = dict(list(QUEENS.items())[3:])
    for hint in partial, partial | {"q[0]": 99}, partial | {"q[1]": 3, "q[2]": 5, "q[0]": 3}:
        solution = mabsolve.solve(queens(16), strategy, hint=hint).solution
        assert solution.items() >= partial.items()
    assert not mabsolve.solve(queens(16), strategy).solution.items() >= partial.items()


def test_symmetry_breaking_does_not_overrule_a_hint():
    problem = Problem()
    xs = problem.array("x", 12, range(5))
    problem.add(xs[i] != xs[i - step] for i in range(12) for step in (1, 2, 3))
    solution = mabsolve.solve(problem).solution
    mirrored = {name: 4 - colour for name, colour in list(solution.items())[1:]}
    assert mabsolve.solve(problem, hint=mirrored).solution.items() >= mirrored.items()


def test_no_hint_changes_the_answer():
    for seed in range(40):
        rng, problem = Random(seed), with_objective(mixed(seed, size=7, constraints=10 + seed % 8), seed)
        if seed % 4 == 0:
            problem.minimize(*problem.variables[:2])
        values = rng.choice([*brute_force.solutions(problem), [rng.randint(-1, 4) for _ in range(7)]])
        hint = dict(list(zip(problem.variables, values, strict=True))[: rng.choice([3, 7, 7])])
        result = mabsolve.solve(problem, rng.choice(["auto", "lcg", "chs"]), hint=hint)
        assert result.complete and result.objective == brute_force.optimum(problem), seed


def test_a_planted_solution_is_taken_with_all_its_helpers():
    for seed in range(40):
        planted = Planted(seed)
        hint, objective = planted.problem.named(planted.values), planted.problem.objective
        result = mabsolve.solve(planted.problem, hint=hint, conflict_limit=0)
        assert (result.solution, result.objective) == (hint, objective and objective.value(planted.values))


def test_bad_hints_are_refused():
    problem = Problem()
    problem.variable("x", range(3))
    assert mabsolve.solve(problem, hint={"x": np.True_}).solution == {"x": 1}
    with pytest.raises(InputError, match="hint: the problem has no variable 'y'"):
        mabsolve.solve(problem, hint={"y": 1})
    with pytest.raises(TypeError, match=r"the value of x must be an integer, not 1\.5"):
        mabsolve.solve(problem, hint={"x": 1.5})
    with pytest.raises(TypeError, match="hint must be a dict"):
        mabsolve.solve(problem, hint=[1])


def test_the_solution_of_a_flatzinc_file_is_a_hint(tmp_path):
    text = "var 1..9: x;\narray [1..2] of var int: a :: output_array([1..2]) = [x, 4];\n"
    (tmp_path / "p.fzn").write_text(text + "constraint int_lt(x, 7);\nsolve maximize x;\n")
    problem = mabsolve.read(tmp_path / "p.fzn")
    solution = mabsolve.solve(problem).solution
    assert solution == {"a[1]": 6, "a[2]": 4} and solution[problem.variables[0]] == 6
    assert mabsolve.solve(problem, hint=solution, conflict_limit=0).status == "OPTIMUM FOUND"


@pytest.mark.parametrize("kind", [float, np.float32, np.float64, Decimal, Fraction])
def test_a_whole_number_of_any_type_is_taken(kind):
    problem = mabsolve.Problem()
    x = problem.variable("x", range(9))
    assert mabsolve.solve(problem, hint={x: kind(3)}).solution == {"x": 3}


@pytest.mark.parametrize("value", [None, "3", 3j, float("nan"), float("inf"), Decimal("2.5"), np.ones(2)])
def test_any_other_value_names_its_variable(value):
    problem = mabsolve.Problem()
    with pytest.raises(TypeError, match="the value of x must be an integer"):
        mabsolve.solve(problem, hint={problem.variable("x", range(9)): value})
