from random import Random

import pytest

import mabsolve
from mabsolve.diagnosis import assumptions
from mabsolve.diagnosis.asking import Asker
from mabsolve.model import InputError, Problem
from mabsolve.model import modelling as m
from tests import brute_force
from tests.heuristics.problems import mixed, random_constraint
from tests.search.problems import ruler


def test_assumptions_hold_for_one_solve():
    problem = ruler(5, 20)
    result = mabsolve.solve(problem, assumptions=[problem.variables[1] >= 6])
    assert result.solution["x[1]"] >= 6 and result.objective > 11 and result.core is None
    assert mabsolve.solve(problem).objective == 11


def test_the_core_has_the_objects_that_were_given():
    problem = Problem()
    xs = problem.array("x", 4, range(3))
    given = [xs[3] > 0, m.all_different(xs[:3]), xs[3] != xs[0], [xs[0] < 2, xs[1] < 2], xs[2] < 2]
    result = mabsolve.solve(problem, assumptions=given)
    assert result.status == "UNSATISFIABLE"
    assert list(map(id, result.core)) == [id(given[k]) for k in (1, 3, 4)]
    problem.add(xs[0] > 5)
    assert mabsolve.solve(problem, assumptions=given).core == ()
    assert mabsolve.solve(problem).core is None


@pytest.mark.parametrize("trials", [None, assumptions.MOST_TRIALS, 2])
def test_a_core_never_has_a_solution(trials, monkeypatch):
    if trials:  # No final conflict comes.
        monkeypatch.setattr(assumptions, "MOST_TRIALS", trials)
        monkeypatch.setattr(Asker, "_search_kept", lambda *_: None)
    sizes = []
    for seed in range(15):
        rng, problem = Random(seed), mixed(seed, size=6, constraints=5)
        given = [random_constraint(rng, problem.variables, 0.5) for _ in range(12)]
        result = mabsolve.solve(problem, assumptions=iter(given))
        problem.add(given if result.core is None else result.core)
        assert (next(brute_force.solutions(problem), None) is None) == (result.core is not None)
        sizes += [] if result.core is None else [len(result.core)]
    assert len(sizes) > 5 and (min(sizes) > 5) == (trials == 2)


def test_a_bad_assumption_is_named():
    problem, other = ruler(3, 5), ruler(3, 5)
    with pytest.raises(InputError, match=r"assumptions\[1\]: .*belongs to another problem"):
        mabsolve.solve(problem, assumptions=[problem.variables[0] == 0, other.variables[0] == 0])


def test_an_assumption_is_looked_up_in_the_core_by_what_it_says():
    problem = Problem()
    x, y, z = problem.array("x", 3, range(3))
    given = [y != 7, y > 0, [x > 0, z > 0], m.all_different([x, y, z])]
    core = mabsolve.solve(problem, assumptions=given).core
    assert [each in core for each in given] == [False, True, True, True]
    assert (y > 0) in core and [x > 0, z > 0] in core and m.all_different([x, y, z]) in core
    for other in (y > 1, x > 0, y >= 0, y, 0, None, [x > 0], m.all_different([x, y])):
        assert other not in core and core.count(other) == 0
    assert core.index(given[3]) == 2 and core.count(given[1]) == 1
    with pytest.raises(ValueError, match=r"gt\(x\[1\],0\) is not in the core"):
        core.index(y > 0, 1)


def test_a_trial_that_is_too_large_keeps_the_assumptions_that_bound_it():
    problem = Problem()
    x, y, z = problem.array("x", 3, range(2**32))
    given = [z > 3, x <= 10, y <= 10, x * y == 97, z < 9]
    assert list(map(id, mabsolve.solve(problem, assumptions=given).core)) == list(map(id, given[1:4]))
