import gc
from collections import Counter
from contextlib import suppress

import pytest

import mabsolve
from mabsolve._support.garbage import no_garbage_collection
from mabsolve.bandit import STRATEGIES
from mabsolve.model import Problem
from tests.conformance.suite import CASES
from tests.search.problems import knapsack, project, queens, ruler, tour


def cycles_left_by(call):
    """Count, by type, what only a collection would free. The first call pays for imports."""
    call()
    gc.collect()
    with no_garbage_collection():
        call()
        gc.set_debug(gc.DEBUG_SAVEALL)
        try:
            gc.collect()
            return Counter(type(each).__name__ for each in gc.garbage)
        finally:
            gc.set_debug(0)
            gc.garbage.clear()


def test_no_strategy_leaves_a_cycle():
    problems = queens(6), ruler(6, 20)
    assert not cycles_left_by(
        lambda: [
            mabsolve.solve(problem, name, conflict_limit=50) for name in STRATEGIES for problem in problems
        ]
    )


def test_no_kind_of_constraint_leaves_a_cycle():
    assert not cycles_left_by(lambda: [mabsolve.solve(mabsolve.read(case.path)) for case in CASES])


@pytest.mark.parametrize(
    "problem", [knapsack(60), project(14), tour(25)], ids=["knapsack", "project", "tour"]
)
def test_no_engine_leaves_a_cycle(problem):
    played = set()

    def solve():
        for strategy in ("four-equal-work", "auto"):
            result = mabsolve.solve(problem, strategy, conflict_limit=12_000)
            played.update(result.arms[run.arm].partition("/")[0] for run in result.runs)

    assert not cycles_left_by(solve) and played == {"lcg", "mac", "lns", "local", "lp"}


@pytest.mark.parametrize("error", [None, KeyboardInterrupt, ValueError])
def test_a_solve_that_is_stopped_leaves_no_cycle(error):
    def solve(polls):
        left = iter(range(polls))

        def stop():
            if next(left, None) is None:
                if error:
                    raise error
                return True

        with suppress(KeyboardInterrupt, ValueError):
            mabsolve.solve(ruler(12, 100), stop=stop)

    assert not cycles_left_by(lambda: [solve(polls) for polls in range(0, 150, 13)])


def test_the_other_ways_to_solve_leave_no_cycle(start_method):
    problem = queens(6)
    first, second = problem.variables[:2]

    def solve():
        next(mabsolve.solutions(problem))
        mabsolve.solve(problem, assumptions=[first < 3, second == first + 1])
        mabsolve.solve(ruler(5, 12), hint={"x[1]": 1}, workers=2)
        mabsolve.explain(queens(3))

    assert not cycles_left_by(solve)


def test_the_callers_garbage_stays_young():
    problem = Problem()
    xs = problem.array("x", 4000, range(5))
    problem.add(xs[:-1] != xs[1:])
    thresholds, marker = gc.get_threshold(), []
    gc.set_threshold(0)
    try:
        young = [marker]
        mabsolve.solve(problem, "dom", conflict_limit=0)
        assert gc.isenabled() and any(each is young for each in gc.get_objects(0))
    finally:
        gc.set_threshold(*thresholds)


def test_a_collector_that_was_off_stays_off():
    with no_garbage_collection():
        mabsolve.solve(queens(5))
        assert not gc.isenabled()
    assert gc.isenabled()
