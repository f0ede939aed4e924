"""False proofs and crashes on problems with a planted solution. MABSOLVE_TEST_EFFORT=10 checks more seeds."""

import os

import pytest

import mabsolve
from mabsolve.bandit import Arm, resolve
from mabsolve.heuristics import DeclaredFirst, RandomOrder, ValueSelector
from mabsolve.search import Luby
from tests.planted import Planted
from tests.search.problems import with_restarts

SEEDS = 40 * int(os.environ.get("MABSOLVE_TEST_EFFORT", "1"))
STRATEGIES = ("auto", "mab-vh", "btd-chs", "lns-pick", "lcg", "lp")


class Towards(ValueSelector):
    def __init__(self, values):
        self.values = values

    def choose(self, x):
        if x >= len(self.values):
            return self.context.bounds(x)[0]
        assert self.context.contains(x, self.values[x]), f"variable {x} has lost its planted value"
        return self.values[x]


def check(planted, strategy):
    problem = planted.problem
    result = mabsolve.solve(problem, with_restarts(resolve(strategy), Luby(2)), conflict_limit=150)
    assert result.status != "UNSATISFIABLE"
    if result.status == "OPTIMUM FOUND":
        cost = problem.objective.value(planted.values)
        assert result.objective <= cost if problem.objective.minimize else result.objective >= cost
    problem.objective = None
    dive = mabsolve.solutions(problem, Arm(DeclaredFirst(RandomOrder()), Towards(planted.values)))
    assert next(dive, None) == problem.named(planted.values)
    return result.complete


@pytest.mark.parametrize("part", range(len(STRATEGIES)), ids=STRATEGIES)
def test_the_planted_solution_is_never_lost(part):
    complete = 0
    for seed in range(part * SEEDS, (part + 1) * SEEDS):
        try:
            complete += check(Planted(seed), STRATEGIES[part])
        except Exception as error:
            error.add_note(f"seed {seed}")
            raise
    assert complete > SEEDS // 3


def test_a_lost_solution_is_noticed():
    planted = Planted(0)
    planted.problem.add(planted.xs[0] != planted.values[0])
    with pytest.raises(AssertionError):
        check(planted, "auto")
