import pytest

import mabsolve
from mabsolve.bandit import Arm, Bandit
from mabsolve.heuristics import CHS, BoundImpact, DeclaredFirst, LargestValue, Lexico, Pick, Selector, Shared
from mabsolve.model import Problem
from mabsolve.policies import Rotation
from mabsolve.search import Constant
from tests.search.problems import queens


def effort(*arms):
    found = mabsolve.solutions(queens(8), Bandit(arms, Rotation(), restarts=Constant(5)))
    assert len(list(found)) == 92
    return [(run.decisions, run.work) for run in found.result.runs]


def test_equal_shared_arms_act_as_one_arm():
    assert effort(Shared(Pick()), Shared(Pick())) == effort(Pick()) != effort(Pick(), Pick())


def test_unequal_parts_stay_apart():
    assert effort(Shared(Pick()), Shared(CHS())) == effort(Pick(), CHS())


def test_only_an_ordering_can_be_shared():
    with pytest.raises(TypeError, match="Shared: part"):
        Shared("chs")


def test_declared_variables_come_before_helpers():
    class Newest(Selector):
        def select(self):
            return max(self.context.candidate_variables())

        def on_assignment(self, x, value, consistent):
            helpers.append(x >= self.context.n_declared)

    problem = Problem()
    x, y = problem.array("x", 2, range(100))
    problem.add((x + 5 <= y) | (y + 5 <= x))
    for heuristic, expected in ((Newest(), True), (DeclaredFirst(Newest()), False)):
        helpers = []
        mabsolve.solve(problem, heuristic)
        assert any(helpers) == expected


@pytest.mark.parametrize(("direction", "best"), [("minimize", 3), ("maximize", 0)])
def test_bound_impact_tries_the_most_promising_value_first(direction, best):
    problem = Problem()
    x = problem.variable("x", range(6))
    getattr(problem, direction)((x - 3) * (x - 3))
    first = next(mabsolve.solutions(problem, Arm(Lexico(), BoundImpact(LargestValue()))))
    assert first == {"x": best}
