"""Whole solves with the relaxation. MABSOLVE_TEST_EFFORT=10 checks ten times as many seeds."""

import os
from itertools import combinations
from random import Random

import pytest

import mabsolve
from mabsolve import Status
from mabsolve import heuristics as h
from mabsolve.bandit import Arm, Bandit, resolve
from mabsolve.engines.relaxation.root import RelaxedRoot
from mabsolve.model import Problem
from mabsolve.model.modelling import total
from mabsolve.search import Backtracking, Constant, Learning, LinearRelaxation, Luby, Neighbourhood
from mabsolve.search.audit import Auditor, Unsound, audit
from tests import brute_force
from tests.relaxation.problems import assignment, integer_programme, plane_tour, random_cover, understaffed
from tests.search.problems import knapsack, parity, project, queens, ruler

EFFORT = int(os.environ.get("MABSOLVE_TEST_EFFORT", "1"))


def random_strategy(rng):
    """Arms with the relaxation among others, with restarts so short that they take turns."""
    orders = [h.VSIDS(), h.PseudoCosts(h.VSIDS(), reliability=rng.randint(0, 3)), h.Diving(h.Dom())]
    search = LinearRelaxation(cuts=rng.random() < 0.8, probe=rng.random() < 0.3)
    arms = [Arm(order, rng.choice([h.RelaxedValue(), h.RandomValue()]), search=search) for order in orders]
    others = [Backtracking(), Learning(), Neighbourhood("rins"), Neighbourhood("rens")]
    arms = rng.sample(arms, rng.randint(1, 3)) + [
        Arm(h.Dom(), search=s) for s in others if rng.random() < 0.3
    ]
    return Bandit({f"arm {n}": arm for n, arm in enumerate(arms)}, restarts=Luby(rng.choice([1, 20])))


@pytest.mark.parametrize("largest", [3, 50, 10**6, 10**12])
def test_answers_and_bounds_match_brute_force(largest):
    optima = 0
    for seed in range(80 * EFFORT):
        problem = integer_programme(rng := Random(seed), largest)
        solutions = list(brute_force.solutions(problem))
        result = mabsolve.solve(problem, random_strategy(rng))
        assert result.status == (Status.SATISFIABLE if solutions else Status.UNSATISFIABLE), f"seed {seed}"
        cost = total(problem.variables, [rng.randint(-largest, largest) for _ in problem.variables])
        rng.choice([problem.minimize, problem.maximize])(cost)
        best = (min if problem.objective.minimize else max)(
            solutions, key=problem.objective.value, default=None
        )
        if best is None:
            assert mabsolve.solve(problem, random_strategy(rng)).status == Status.UNSATISFIABLE, (
                f"seed {seed}"
            )
        else:
            result = audit(problem, best, random_strategy(rng)).result
            assert result.objective == result.bound == problem.objective.value(best), f"seed {seed}"
            optima += 1
    assert optima > 40 * EFFORT


def medium_problems():
    rng = Random(0)
    tour = plane_tour([(rng.randrange(100), rng.randrange(100)) for _ in range(11)])
    twins = [assignment(14, 3, as_booleans=twin) for twin in (False, True)]
    return [*twins, knapsack(22), random_cover(40, 6), tour, project(6)]


@pytest.mark.parametrize("problem", medium_problems())
def test_no_row_cut_or_reason_loses_the_optimum_of_another_engine(problem):
    known = mabsolve.solve(problem, "lcg")
    audited = audit(problem, list(known.solution.values()), resolve("lp"))
    assert known.complete and audited.result.objective == known.objective and audited.steps > 0


@pytest.mark.parametrize(
    "limit",
    [
        "relaxation.relaxation.MOST_ACTIVE_ROWS",
        "relaxation.pool.MOST_CUTS",
        "relaxation.deduction.MOST_SUMMANDS",
        "lowering.linearisation.presolve.MERGING_STEPS",
        "lowering.linearisation.programme.MOST_POSTS",
        "lowering.linearisation.programme.MOST_TERMS",
    ],
)
def test_a_size_limit_that_is_reached_changes_the_search_but_no_answer(limit, monkeypatch):
    problems = medium_problems()
    unlimited = [mabsolve.solve(problem, "lp") for problem in problems]
    monkeypatch.setattr(f"mabsolve.{limit}", 3)
    limited = [mabsolve.solve(problem, "lp") for problem in problems]
    assert [(one.complete, one.objective) for one in limited] == [(True, one.objective) for one in unlimited]
    assert [one.work for one in limited] != [one.work for one in unlimited]


def test_the_audit_catches_a_cut_that_is_off_by_one(monkeypatch):
    problem, tell, stated = knapsack(22), Auditor.on_row, 2
    known, told = list(mabsolve.solve(problem, "lcg").solution.values()), []

    def too_strong(self, terms, low, high):
        told.append(terms)
        tell(self, terms, low, high - (len(told) > stated))

    monkeypatch.setattr(Auditor, "on_row", too_strong)
    with pytest.raises(Unsound, match="in a row between"):
        audit(problem, known, resolve("lp"))
    assert len(told) > stated


def test_the_audit_catches_a_wrong_pruning_at_the_root(monkeypatch):
    problem, begin = knapsack(22), RelaxedRoot.begin_run
    known = list(mabsolve.solve(problem, "lcg").solution.values())
    monkeypatch.setattr(RelaxedRoot, "begin_run", lambda self: (begin(self), self.store.exclude(0, known[0])))
    with pytest.raises(Unsound, match="variable 0 has lost"):
        audit(problem, known, Bandit([h.Dom()], search=LinearRelaxation(cuts=False)))


@pytest.mark.parametrize("strategy", ["lp", "auto"])
def test_counting_refutes_a_problem_without_an_objective(strategy):
    assert mabsolve.solve(understaffed(18), strategy, conflict_limit=20_000).status == Status.UNSATISFIABLE
    assert mabsolve.solve(understaffed(19), strategy).status == Status.SATISFIABLE


def test_auto_proves_what_four_engines_cannot():
    problem = assignment(40, 4, as_booleans=False)
    assert mabsolve.solve(problem, conflict_limit=20_000).status == Status.OPTIMUM
    assert mabsolve.solve(problem, "four-engines", conflict_limit=20_000).status == Status.SATISFIABLE


def test_an_easy_problem_never_builds_it(monkeypatch):
    monkeypatch.setattr(RelaxedRoot, "__init__", None)
    assert mabsolve.solve(queens(12)).status == Status.SATISFIABLE
    with pytest.raises(TypeError):
        mabsolve.solve(queens(12), "lp")


def share_of_lp(result):
    return sum(run.work for run in result.runs if result.arms[run.arm].startswith("lp/")) / result.work


def pigeons():
    """The relaxation has rows, but none for the differences of remainders that make it hard."""
    problem = Problem()
    xs = problem.array("x", 14, range(1000))
    problem.add([(x - y) % 13 != 0 for x, y in combinations(xs, 2)], total(xs) >= 100)
    return problem


def test_it_sleeps_where_it_does_not_help():
    assert 0 < share_of_lp(mabsolve.solve(pigeons(), conflict_limit=100_000)) < 0.1


def test_alone_it_goes_on_where_the_relaxation_is_empty_or_no_help():
    problem = Problem()
    xs = problem.array("x", 6, range(1000))
    problem.add(xs[i] * xs[i] % 7 != xs[i + 1] % 7 for i in range(5))
    assert mabsolve.solve(problem, "lp").status == Status.SATISFIABLE
    assert mabsolve.solve(parity(8), "lp").status == Status.UNSATISFIABLE
    assert mabsolve.solve(ruler(7, 40), "lp").objective == 25


def test_solutions_are_all_listed():
    problem = integer_programme(Random(3), 9)
    found = sorted(tuple(solution.values()) for solution in mabsolve.solutions(problem, "lp"))
    assert found == list(brute_force.solutions(problem)) != []


def test_a_seed_gives_the_same_runs():
    first, second = (mabsolve.solve(assignment(40, 5, as_booleans=True), "lp", seed=3) for _ in range(2))
    assert [(run.work, run.conflicts) for run in first.runs] == [
        (run.work, run.conflicts) for run in second.runs
    ]
    assert first.solution == second.solution and first.conflicts > 0


def test_a_stop_at_any_poll_leaves_a_true_bound():
    problem = assignment(50, 5, as_booleans=True)
    calls, bounds = [], set()
    optimum = mabsolve.solve(problem, "lp", stop=lambda: calls.append(None)).objective
    for polls in range(len(calls) - 60, len(calls), 2):
        left = iter(range(polls))
        result = mabsolve.solve(problem, "lp", stop=lambda left=left: next(left, None) is None)
        assert result.status != Status.UNSATISFIABLE and (result.bound or 0) <= optimum <= (
            result.objective or optimum
        )
        bounds.add(result.bound)
    assert len(bounds) > 2


def test_building_takes_as_many_runs_as_it_needs():
    strategy = Bandit([h.VSIDS()], restarts=Constant(20_000, count="work"), search=LinearRelaxation())
    problem = assignment(14, 3, as_booleans=False)
    result = mabsolve.solve(problem, strategy)
    assert [run.decisions for run in result.runs[:3]] == [0, 0, 0]
    assert result.objective == mabsolve.solve(problem, "lcg").objective


def test_search_begins_even_if_the_simplex_never_ends(monkeypatch):
    monkeypatch.setattr("mabsolve.engines.relaxation.root.ANY_PIVOTS", 0)
    assert mabsolve.solve(knapsack(22), "lp").objective == mabsolve.solve(knapsack(22), "lcg").objective


def test_workers_and_assumptions_agree_with_a_plain_solve():
    problem = assignment(14, 3, as_booleans=False)
    assert mabsolve.solve(problem, "lp", workers=2).objective == mabsolve.solve(problem, "lcg").objective
    assumed = [problem.variables[0] == 1, problem.variables[1] == 1]
    costs = {mabsolve.solve(problem, name, assumptions=assumed).objective for name in ("lp", "lcg")}
    assert len(costs) == 1 and None not in costs


def test_bad_settings_are_refused():
    with pytest.raises(TypeError, match="cuts"):
        LinearRelaxation(cuts="yes")
    with pytest.raises((TypeError, ValueError), match="repair"):
        Neighbourhood("random", repair=LinearRelaxation())
