from mabsolve.model import Problem
from mabsolve.relaxation.probing import Probing
from tests.relaxation.harness import PLENTY, Relaxed


def probed(problem, work=PLENTY):
    relaxed = Relaxed(problem)
    consistent = Probing(relaxed.network).probe(work)
    return [relaxed.store.bounds(x) for x in range(len(problem.variables))] if consistent else None


def test_a_value_that_fails_is_removed():
    problem = Problem()
    a, b, c = problem.array("x", 3, range(2))
    problem.add(a <= b, a <= c, a + b + c <= 2)
    assert probed(problem, 0)[0] == (0, 1) and probed(problem)[0] == (0, 0)


def test_a_bound_that_both_values_imply_holds():
    problem = Problem()
    flag = problem.variable("flag", range(2))
    x, y, z = problem.array("x", 3, range(100))
    problem.add(x >= 10 * flag, y >= 20 - 20 * flag, z >= x, z >= y)
    assert probed(problem, 0)[3] == (0, 99) and probed(problem)[3] == (10, 99)


def test_two_values_that_fail_refute_the_problem():
    problem = Problem()
    a, b, c = problem.array("x", 3, range(2))
    problem.add(a + b == 1, b + c == 1, a + c == 1)
    assert probed(problem, 0) and probed(problem) is None
