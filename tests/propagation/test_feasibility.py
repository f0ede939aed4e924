from random import Random

import numpy as np
import pytest
from scipy.optimize import linprog

import mabsolve
from mabsolve.model import Domain, Problem
from mabsolve.propagation import feasibility
from mabsolve.propagation.allowance import Allowance
from mabsolve.propagation.store import Store

STORE = Store([Domain.range(-5, 9)] * 4, [False] * 4, [True] * 4)
SYSTEMS = {
    "between": lambda x, y, z, w: [x + y < z, z < x + y],
    "one sum twice": lambda x, y, z, w: [x + y == z, x + y == w, z < w],
    "two pairs": lambda x, y, z, w: [x + y <= z + w, z < x, w < y],
    "two durations": lambda x, y, z, w: [x + y <= z, z <= x + w, w < y],
}


def has_reals(rows):
    matrix = np.array([[dict(terms).get(x, 0) for x in range(4)] for terms, _ in rows], dtype=np.float64)
    return linprog([0] * 4, matrix, [number for _, number in rows], bounds=(-5, 9)).success


def test_the_simplex_agrees_with_scipy_and_names_rows_that_conflict():
    rng, refuted = Random(0), 0
    for _ in range(200):
        rows = [
            (frozenset((x, rng.choice([-3, -1, 1, 2])) for x in rng.sample(range(4), 3)), rng.randint(-12, 6))
            for _ in range(rng.randint(2, 8))
        ]
        conflict = feasibility.infeasible(rows, Allowance(STORE, 10**6))
        assert has_reals(conflict or rows) == (not conflict)
        assert feasibility.infeasible(rows, Allowance(STORE, rng.randrange(200))) in ([], conflict)
        refuted += bool(conflict)
    assert 30 < refuted < 170


def solved(name, strategy, guarded=False):
    problem = Problem()
    guard = problem.variable("guard", range(2))
    parts = SYSTEMS[name](*problem.array("x", 4, range(10**9)))
    problem.add([(guard == 1) | part for part in parts] if guarded else parts)
    problem.minimize(guard)
    return mabsolve.solve(problem, strategy, conflict_limit=60)


@pytest.mark.parametrize("strategy", ["dom-wdeg", "lcg"])
@pytest.mark.parametrize("name", SYSTEMS)
def test_a_cycle_that_creeps_under_every_decision_is_refuted(name, strategy):
    assert solved(name, strategy).status == "UNSATISFIABLE"
    result = solved(name, strategy, guarded=True)
    assert (result.status, result.objective) == ("OPTIMUM FOUND", 1)


@pytest.mark.parametrize("limit", ["MOST_TERMS", "MOST_STEPS"])
def test_a_recheck_that_runs_out_proves_nothing_and_becomes_rare(limit, monkeypatch):
    refute, calls = feasibility.refute, []
    monkeypatch.setattr(feasibility, limit, 3)
    monkeypatch.setattr(feasibility, "refute", lambda *arguments: calls.append(0) or refute(*arguments))
    assert solved("between", "dom-wdeg").status == "UNKNOWN"
    assert 2 < len(calls) < 9
