import math

import pytest

import mabsolve
from mabsolve.bandit import Arm, Bandit, PrunedTreeSize
from mabsolve.heuristics import CHS, DomWdeg, LargestValue, Lexico, RandomOrder, RandomValue, Selector
from mabsolve.model import Problem
from mabsolve.search import Backtracking, Constant, Luby
from tests.search.problems import parity, queens, ruler

TINY_CUTOFFS = [Constant(1), Constant(2, count="decisions"), Luby(1)]


def restless(restarts, d_way=False):
    arms = [CHS(), Arm(DomWdeg(), LargestValue()), Arm(RandomOrder(), RandomValue())]
    return Bandit(arms, restarts=restarts, search=Backtracking(d_way=d_way))


@pytest.mark.parametrize("d_way", [False, True])
@pytest.mark.parametrize("restarts", TINY_CUTOFFS, ids=repr)
class TestWithTinyCutoffs:
    def test_no_solution_is_lost_or_repeated(self, restarts, d_way):
        found = mabsolve.solutions(queens(8), restless(restarts, d_way))
        boards = [tuple(solution.values()) for solution in found]
        assert len(boards) == len(set(boards)) == 92
        assert found.result.complete and len(found.result.runs) > 20

    def test_nogoods_complete_a_proof(self, restarts, d_way):
        result = mabsolve.solve(parity(5), restless(restarts, d_way))
        assert result.status == "UNSATISFIABLE" and len(result.runs) > 5

    def test_the_optimum_is_proved(self, restarts, d_way):
        result = mabsolve.solve(ruler(6, 40), restless(restarts, d_way))
        assert (result.status, result.objective) == ("OPTIMUM FOUND", 17)

    def test_halved_domains_are_enumerated_exactly(self, restarts, d_way):
        problem = Problem()
        x, y = problem.array("x", 2, range(1, 10**9))
        problem.add(x * y == 2**4 * 3**3 * 5**6)
        pairs = [
            tuple(solution.values()) for solution in mabsolve.solutions(problem, restless(restarts, d_way))
        ]
        assert len(pairs) == len(set(pairs)) == 5 * 4 * 7


def test_what_rewards_are_computed_from():
    # a = 0 fails with b and c unassigned but for the emptied one; a = 1 then leads to a solution.
    problem = Problem()
    a, b, c = (problem.variable(name, range(2)) for name in "abc")
    d, e = problem.variable("d", range(5)), problem.variable("e", range(3))
    problem.add((a == 1) | (b == 1), (a == 1) | (c == 1), (b == 0) | (c == 0), d + e >= 0)
    [run] = mabsolve.solve(problem, Bandit([Lexico()], reward=PrunedTreeSize())).runs
    assert run.conflicts == 1
    assert run.unassigned_sum == pytest.approx(2 / 5)
    assert run.log_pruned == pytest.approx(math.log(5 * 3))
    assert run.log_space == pytest.approx(math.log(2 * 2 * 2 * 5 * 3))
    assert run.reward == pytest.approx(math.log(15) / math.log(120))


def test_a_wide_objective_is_not_improved_one_step_at_a_time():
    problem = Problem()
    x, y = problem.array("x", 2, range(10**9 + 1))
    problem.add(x + 2 * y <= 10**9, x != y)
    problem.maximize(x + 3 * y)
    result = mabsolve.solve(problem)
    assert (result.status, result.objective) == ("OPTIMUM FOUND", 15 * 10**8)
    assert result.solutions < 1000


@pytest.mark.parametrize(("direction", "best"), [("minimize", (0, 3, 1)), ("maximize", (3, 1, 0))])
def test_a_lexicographic_objective(direction, best):
    problem = Problem()
    x, y, z = problem.array("x", 3, range(4))
    problem.add(x + y + z == 4, z <= 1)
    getattr(problem, direction)(x, y, z)
    assert mabsolve.solve(problem, restless(Constant(1))).objective == best


def test_the_refuted_share_is_that_of_the_values_ruled_out():
    # x = 0 and x = 1 fail at once, and the run ends there: two fifths of the tree.
    problem = Problem()
    x, y, z = problem.variable("x", range(5)), *problem.array("y", 2, range(2))
    problem.add((x > 1) | (y == 1), (x > 1) | (z == 1), (y == 0) | (z == 0))
    [run] = mabsolve.solve(problem, Lexico(), conflict_limit=2).runs
    assert math.exp(run.log_refuted) == pytest.approx(2 / 5)


def test_a_proof_ends_even_if_only_the_first_nogood_of_each_run_is_kept():
    strategy = Bandit([RandomOrder()], restarts=Constant(3), search=Backtracking(nogood_share=1.0))
    assert mabsolve.solve(parity(4), strategy).status == "UNSATISFIABLE"
    assert len(list(mabsolve.solutions(queens(7), strategy))) == 40


def test_a_long_dive_offers_few_candidates():
    offered = []

    class First(Selector):
        def select(self):
            offered.append(len(self.context.candidate_variables()))
            return self.context.candidate_variables()[0]

    problem = Problem()
    problem.array("x", 300, range(2))
    assert mabsolve.solve(problem, Bandit([First()], search=Backtracking(dive_candidates=10))).solution
    assert offered == [*range(300, 100, -1), *[10] * 90, *range(10, 0, -1)]
