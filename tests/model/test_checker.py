import random

import numpy as np
import pytest

from mabsolve.formats import read
from mabsolve.model import (
    STAR,
    Checker,
    Condition,
    Element,
    ElementMatrix,
    Extension,
    Problem,
    UnsupportedError,
)
from mabsolve.model.modelling import all_different, cumulative, maximum, no_overlap, regular, total
from tests.brute_force import solutions
from tests.conformance.suite import CASES


def test_checking_only_what_changed_misses_nothing():
    rng = random.Random(0)
    for case in CASES:
        problem = read(case.path)
        solution = next(solutions(problem), None)
        if solution is None:
            continue
        checker = Checker(problem)
        for _ in range(4):
            assert checker.violation(solution) is None
        for variable in problem.variables:
            values = list(solution)
            values[variable.index] += rng.choice([-1, 1])
            assert checker.violation(values) == Checker(problem).violation(values), case.name


def test_messages():
    problem = Problem()
    x, y = problem.variable("x", range(3)), problem.variable("y", range(3))
    problem.add(x >= 0, x != y)
    problem.minimize(x // y)
    checker = Checker(problem)
    assert checker.violation(np.array([2, 1])) is None
    assert checker.violation([1]) == "1 values are given for 2 variables"
    assert checker.violation([3, 1]) == "x = 3 is outside the variable's domain"
    assert checker.violation([1, 1]) == "constraint 2: intension ne(x,y) is violated by x = 1, y = 1"
    assert checker.violation([1, 0]) == "objective: the objective divides by zero"


def test_huge_values_are_exact_and_need_no_loop_over_time():
    problem = Problem()
    x = problem.array("x", 2, range(2**62 + 1))
    problem.add(total(x, [4, 4]) > 0, cumulative(x, [2**61, 1], [1, 1], 1))
    assert Checker(problem).violation([0, 2**62]) is None
    assert "cumulative" in Checker(problem).violation([2**61 + 1, 2**62])


def test_an_enormous_power_is_refused():
    problem = Problem()
    problem.add(3 ** problem.variable("x", range(10**12)) > 0)
    with pytest.raises(UnsupportedError, match="constraint 1: a power"):
        Checker(problem).violation([10**11])


@pytest.mark.parametrize("rows", [10, 10_000, 2**16, 2**16 + 1])
@pytest.mark.parametrize("star", [False, True])
def test_tables_of_any_size(rows, star):
    terms = tuple(Problem().array("x", 2, range(rows)))
    table = np.array([[i, i + 1] for i in range(rows)] + [[3, STAR]] * star)
    answers = [Extension(terms, table).holds(values) for values in ([5, 6], [6, 5], [3, 9], [2**70, 0])]
    assert answers == [True, False, star, False]
    assert Extension(terms, table).holds([rows - 1, rows])


def test_many_excepted_values():
    problem = Problem()
    problem.add(all_different(problem.array("x", 100_000, range(10**6)), excepted=range(100_000, 400_000)))
    assert Checker(problem).violation([*range(99_998), 399_999, 399_999]) is None


class Stop(Exception):
    pass


def stop():
    raise Stop


@pytest.mark.parametrize(
    "state",
    [
        lambda x: [x[0] >= 0] * 1000,
        lambda x: all_different([*x, *range(100, 1000)]),
        lambda x: maximum([abs(cell) for cell in x]) > 0,
        lambda x: no_overlap(
            [(0, cell) for cell in x] + [(cell + 1, 0) for cell in x], [(1, 1)] * 2 * len(x)
        ),
        lambda x: Extension(tuple(x[:2]), np.array([[0, STAR]])),
        lambda x: regular(x, [(0, v, s) for v in range(20) for s in range(10)], 0, [0]),
    ],
)
def test_a_long_check_can_be_ended_and_made_again(state):
    problem = Problem()
    problem.add(state(problem.array("x", 20, range(20))))
    checker = Checker(problem)
    with pytest.raises(Stop):
        checker.violation(range(20), stop)
    assert checker.violation(range(20)) is None


def steps_of(make):
    problem = Problem()
    x, y = problem.variable("x", range(9)), problem.variable("y", range(9))
    problem.add(make(x, y))
    first, second = Checker(problem), Checker(problem)
    assert first.violation([1, 1]) is second.violation([1, 1]) is None
    assert first.steps == second.steps, "what an earlier check has cached must not change a solve's work"
    return first.steps


@pytest.mark.parametrize(
    "make",
    [
        lambda x, y, n: total([x] * n) >= y,
        lambda x, y, n: total([abs(x - k) * y for k in range(n)]) >= 0,
        lambda x, y, n: Extension((x, y), np.array([[STAR, 1]] * 30 * n, np.int64)),
        lambda x, y, n: Element((x + 0,) * n, x, Condition("eq", y)),
    ],
    ids=["a list", "expressions", "a table", "an element of expressions"],
)
def test_the_steps_grow_with_what_is_evaluated(make):
    small, large = (steps_of(lambda x, y, n=n: make(x, y, n)) for n in (200, 2000))
    assert 5 * small < large < 11 * small


def test_an_element_reads_only_its_chosen_cell_unless_another_may_divide_by_zero():
    assert steps_of(lambda x, y: Element((1,) * 9000, x, Condition("eq", y))) < 100
    assert steps_of(lambda x, y: ElementMatrix(((1,) * 90,) * 90, x, x, Condition("eq", y))) < 100
    x = Problem().variable("x", range(2))
    for cells, holds in [((1, 5), True), ((1, 5 // x), False)]:
        assert Element(cells, x, Condition("eq", 1)).holds([0]) == holds
        assert ElementMatrix((cells,), 0, x, Condition("eq", 1)).holds([0]) == holds
