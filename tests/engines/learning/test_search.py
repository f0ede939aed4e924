from random import Random

import pytest

import mabsolve
from mabsolve.bandit import Arm, Bandit
from mabsolve.engines.learning import reduction, search
from mabsolve.experiments import graph_colouring
from mabsolve.heuristics import (
    CHS,
    VSIDS,
    AtomVSIDS,
    BoundImpact,
    DomWdeg,
    LargeNeighbourhood,
    LastConflict,
    LastValue,
    Lexico,
    Pick,
    RandomValue,
    Selector,
)
from mabsolve.model import Problem
from mabsolve.model import modelling as m
from mabsolve.policies import Rotation
from mabsolve.propagation.learning import log
from mabsolve.search import Constant, Learning, Luby, TreeDecomposition
from mabsolve.search.starting import solver_for
from tests import brute_force
from tests.heuristics.problems import hard, mixed, with_objective
from tests.search.problems import parity, queens, ruler


class Analysed(Selector):
    """A plain Python heuristic that reads the analysis."""

    def setup(self):
        self.activity = [0] * self.context.n_variables

    def score(self, x):
        return self.activity[x]

    def on_conflict(self, constraint):
        for x in self.context.conflict_variables():
            self.activity[x] += 1


def random_strategy(rng):
    """Learning and plain arms in turn, with so short runs that they keep taking over from each other."""
    heuristics = [
        AtomVSIDS(VSIDS()),
        VSIDS(),
        CHS(),
        Analysed(),
        LastConflict(Pick()),
        LargeNeighbourhood(DomWdeg()),
    ]
    searches = [Learning(restarts=Luby(1)), Learning(restarts=None), Learning(probe=True), None]
    arms = [
        Arm(rng.choice(heuristics), rng.choice([LastValue(), RandomValue(), BoundImpact()]), search=search)
        for search in [searches[rng.randrange(3)], *rng.sample(searches, 2)]
    ]
    return Bandit(
        arms, Rotation(), restarts=Constant(rng.choice([1, 2, 5])), reset_every=rng.choice([None, 3])
    )


@pytest.fixture(params=["roomy", "forgetful", "crowded", "short log"])
def memory(request, monkeypatch):
    if request.param == "forgetful":
        monkeypatch.setattr(search, "FIRST_REDUCTION", 2)
        monkeypatch.setattr(search, "REDUCTION_GROWTH", 0)
    if request.param == "crowded":
        monkeypatch.setattr(reduction, "MOST_LEARNT", 20)
    if request.param == "short log":
        monkeypatch.setattr(log, "MOST_EVENTS", 6)


def test_answers_are_those_of_brute_force(memory):
    conflicts, answers = 0, set()
    for seed in range(40):
        problem = mixed(seed, size=9, constraints=20 + seed % 20)
        if seed % 3 == 1:
            with_objective(problem, seed)
        if seed % 3 == 2:
            xs = problem.variables
            (problem.minimize if seed % 2 else problem.maximize)(xs[0] + xs[1], xs[2] - xs[3], xs[4])
        result = mabsolve.solve(problem, random_strategy(Random(seed)), seed=seed)
        assert result.complete
        assert (result.solution is None) == (next(brute_force.solutions(problem), None) is None), seed
        if problem.objective is not None:
            assert result.objective == brute_force.optimum(problem), seed
        conflicts += result.conflicts
        answers.add(result.status)
    assert conflicts > 300 and len(answers) == 3


def test_larger_problems_get_the_answers_of_plain_search(memory):
    for seed in range(4):
        problem = with_objective(hard(seed), seed)
        expected = mabsolve.solve(problem, "dom-wdeg")
        result = mabsolve.solve(problem, random_strategy(Random(seed)), seed=seed)
        assert (result.status, result.objective) == (expected.status, expected.objective)
    assert mabsolve.solve(ruler(6, 30), "lcg").objective == 17


def ladder(rungs):
    """Easy independent choices, declared before a small contradiction that propagation misses."""
    problem = Problem()
    free = problem.array("free", (rungs, 2), range(2))
    problem.add([a + b >= 1 for a, b in free])
    x, y, z = problem.array("x", 3, range(2))
    problem.add(x + y == 1, y + z == 1, x + z == 1)
    return problem


def test_a_backjump_skips_decisions_that_are_not_at_fault():
    plain = Bandit([Lexico()], restarts=Constant(10**6), rewriting=False)
    learning = Bandit([Arm(Lexico(), search=Learning())], rewriting=False)
    assert mabsolve.solve(ladder(12), plain, conflict_limit=1000).status == "UNKNOWN"
    result = mabsolve.solve(ladder(12), learning)
    assert result.status == "UNSATISFIABLE" and result.conflicts <= 2


def test_clauses_outlive_runs_and_resets_and_serve_every_learning_arm():
    arms = [Arm(VSIDS(), search=Learning()), CHS(), Arm(CHS(), search=Learning(restarts=None))]
    counts = []
    solver = solver_for(
        parity(30), Bandit(arms, Rotation(), restarts=Constant(30), reset_every=1), conflict_limit=270
    )
    solver.on_run = lambda run: counts.append(solver.runner.network.clauses.n_learnt)
    solver.solve()
    gains = [after - before for before, after in zip([0, *counts], counts, strict=False)]
    assert [gain > 0 for gain in gains] == [True, False, True] * 3 and min(gains) == 0


@pytest.mark.parametrize(("most", "expected"), [(1 << 25, range(1200, 2900)), (4000, range(1000))])
def test_the_store_of_clauses_is_bounded(monkeypatch, most, expected):
    monkeypatch.setattr(reduction, "MOST_LEARNT", most)
    solver = solver_for(graph_colouring(200, 5), mabsolve.bandit.resolve("lcg"), conflict_limit=3000)
    assert solver.solve().conflicts == 3000
    assert solver.runner.network.clauses.n_learnt in expected


@pytest.mark.parametrize("limit", [0, 1, 7, 1000, 1001])
def test_the_conflict_limit_is_exact_and_the_search_reproducible(limit):
    first, again = (mabsolve.solve(parity(40), "lcg", conflict_limit=limit) for _ in range(2))
    assert first.conflicts == limit
    assert [(run.decisions, run.work) for run in first.runs] == [
        (run.decisions, run.work) for run in again.runs
    ]


def test_an_enumeration_is_made_by_backtracking():
    found = [tuple(solution.values()) for solution in mabsolve.solutions(queens(6), "lcg")]
    assert sorted(found) == list(brute_force.solutions(queens(6)))


def test_a_heuristic_sees_the_variables_of_the_analysis():
    seen = []

    class Watching(Selector):
        def score(self, x):
            return 0

        def on_conflict(self, constraint):
            seen.append(sorted(self.context.conflict_variables()))

    problem = Problem()
    _, a, b, c = problem.array("x", 4, range(2))
    problem.add((a == 1) | (b == 1), (a == 1) | (c == 1), (a == 1) | (b == 0) | (c == 0))
    mabsolve.solve(problem, Arm(Watching(), search=Learning()))
    assert seen == [[1, 2, 3]]


@pytest.mark.parametrize("sign", [1, -1])
def test_probing_proves_bounds_before_it_has_a_solution(sign):
    problem = ruler(7, 60)
    if sign < 0:
        problem.maximize(-problem.variables[-1])
    strategy = Bandit([AtomVSIDS(VSIDS())], restarts=Constant(20), search=Learning(probe=True))
    result = mabsolve.solve(problem, strategy)
    bounds = [sign * run.bound for run in result.runs]
    assert bounds == sorted(bounds) and len(set(bounds)) > 2
    assert sign * result.objective == sign * result.bound == bounds[-1] == 25
    assert max(sign * run.bound for run in result.runs if run.objective is None) > bounds[0]


def test_bounds_that_creep_under_a_decision_do_not_fill_the_log():
    problem = Problem()
    flag, (x, y) = problem.variable("flag", range(2)), problem.array("x", 2, range(10**9))
    problem.add(x < y, (flag == 1) | (y < x), m.total([x, y]) >= 7)
    result = mabsolve.solve(problem, Arm(Lexico(), search=Learning()))
    assert result.solution["flag"] == 1 and 0 < result.work < 10**9


def test_bad_settings_are_refused():
    with pytest.raises(ValueError, match="must count backtracks, not work"):
        Learning(restarts=Luby(count="work"))
    with pytest.raises(TypeError, match="probe must be True or False"):
        Learning(probe=1)
    with pytest.raises(ValueError, match="search of all the arms"):
        Bandit([CHS(), Arm(CHS(), search=Learning())], search=TreeDecomposition())

    class Zeros:
        def cutoffs(self):
            yield 0

    with pytest.raises(ValueError, match="a cutoff of Zeros must be at least 1"):
        mabsolve.solve(queens(6), Arm(CHS(), search=Learning(restarts=Zeros())))
