from itertools import pairwise

import pytest

import mabsolve
from mabsolve.bandit import Arm, Bandit
from mabsolve.heuristics import FRBA, Lexico, RandomValue
from mabsolve.policies import EqualWork
from mabsolve.search import Constant, Learning, LinearRelaxation, Neighbourhood
from tests.relaxation.problems import random_cover

SHAPES = pytest.mark.parametrize("shape", ["rins", "rens"])


def solve(shape, engine):
    """The first arm is too blind to find good solutions itself."""
    arms = [
        Arm(Lexico(), RandomValue(), search=engine),
        Arm(FRBA(), RandomValue(), search=Neighbourhood(shape)),
    ]
    strategy = Bandit(arms, EqualWork([1, 3]), restarts=Constant(1_000_000, count="work"))
    return mabsolve.solve(random_cover(600, 6), strategy, conflict_limit=1500)


@SHAPES
def test_it_sleeps_without_a_relaxation(shape):
    assert {run.arm for run in solve(shape, Learning()).runs} == {0}


@SHAPES
def test_it_improves_on_the_solutions_of_the_arm_that_guides_it(shape):
    result = solve(shape, LinearRelaxation(cuts=False))
    costs = [(run.arm, run.objective) for run in result.runs if run.objective is not None]
    assert any(arm == 1 and cost < before for (_, before), (arm, cost) in pairwise(costs))
