import pickle
import subprocess
import sys
from functools import reduce
from itertools import product
from operator import mod
from pathlib import Path

import cpmpy as cp
import pytest
from cpmpy.exceptions import NotSupportedError
from cpmpy.expressions.globalfunctions import FloatSum
from cpmpy.solvers.solver_interface import ExitStatus
from cpmpy.tools.tune_solver import GridSearchTuner, ParameterTuner

import mabsolve.cpmpy
from mabsolve import InputError, Status
from mabsolve.diagnosis.shrinking import Shrinker
from mabsolve.search import base

mabsolve.cpmpy.register()


def solver_of(*constraints, **objective):
    return cp.SolverLookup.get("mabsolve", cp.Model(*constraints, **objective))


def pigeons(n):
    inside = cp.boolvar(shape=(n + 1, n))
    apart = [~inside[i, hole] | ~inside[j, hole] for hole in range(n) for i in range(n + 1) for j in range(i)]
    return cp.Model([cp.any(row) for row in inside], apart)


def test_registering_twice_adds_one_solver_and_keeps_the_default():
    mabsolve.cpmpy.register()
    names = [name for name, _ in cp.SolverLookup.base_solvers()]
    assert (names[0], names.count("mabsolve")) == ("ortools", 1)


def test_cpmpy_is_optional():
    script = """
import sys, mabsolve
mabsolve.solve(mabsolve.Problem())
print("cpmpy" in sys.modules)
sys.modules["cpmpy"] = None
import mabsolve.cpmpy
"""
    root = Path(mabsolve.__file__).parents[1]
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=root)
    assert done.stdout == "False\n"
    assert 'pip install ".[cpmpy]"' in done.stderr.splitlines()[-1]


def test_a_model_keeps_the_result_but_does_not_save_it():
    x = cp.intvar(0, 5, shape=3, name="x")
    model, runs = cp.Model(cp.AllDifferent(x), maximize=cp.sum(x)), []
    assert model.solve("mabsolve", strategy="mab-chs", on_run=runs.append)
    result = model.status().result
    assert (model.status().exitstatus, model.objective_value()) == (ExitStatus.OPTIMAL, 12)
    assert (result.status, result.solution["x[1]"], list(result.runs)) == (Status.OPTIMUM, x[1].value(), runs)
    assert len(result.arms) > 1
    assert b"mabsolve.cpmpy" not in pickle.dumps(model)
    assert pickle.loads(pickle.dumps(model)).status().exitstatus == ExitStatus.OPTIMAL


def test_callbacks_see_each_better_solution():
    x, shown, reported = cp.intvar(0, 9), [], []
    solver = solver_of(x != 4, maximize=x)
    solver.solve(display=lambda: shown.append(x.value()), on_solution=lambda s: reported.append(s.objective))
    assert shown == reported and shown[-1] == 9


def test_constraints_and_objectives_arrive_between_solves():
    x, y = cp.intvar(0, 3, shape=2)
    solver = solver_of(maximize=6 // x)
    assert solver.solve() and solver.objective_value() == 6
    solver.minimize(x)
    assert solver.solve() and x.value() == 0
    solver += x > y
    assert solver.solveAll() == 1 and (x.value(), y.value()) == (1, 0)
    solver += y == 3
    assert not solver.solve()
    assert (x.value(), solver.objective_value(), solver.get_core()) == (None, None, [])


@pytest.mark.parametrize("limit", [{"time_limit": 1e-9}, {"conflict_limit": 5}])
def test_a_limit_proves_nothing(limit):
    solver = cp.SolverLookup.get("mabsolve", pigeons(8))
    for solve in solver.solve, solver.solveAll:
        assert not solve(**limit)
        assert solver.status().exitstatus == ExitStatus.UNKNOWN
    with pytest.raises(ValueError, match="get_core: the status is UNKNOWN"):
        solver.get_core()


def test_an_enumeration_says_whether_it_is_whole():
    p = cp.boolvar(shape=3)
    solver = solver_of(cp.any(p))
    assert (solver.solveAll(solution_limit=2), solver.status().exitstatus) == (2, ExitStatus.FEASIBLE)
    assert (solver.solveAll(assumptions=[~p[0]]), solver.status().exitstatus) == (3, ExitStatus.OPTIMAL)
    assert solver.solve(assumptions=[cp.boolvar()])
    assert solver.solveAll() == 7


def test_a_hint_is_followed():
    x, p = cp.intvar(0, 9, shape=3), cp.boolvar()
    solver = solver_of(cp.AllDifferent(x), p | (x[0] > 2))
    for values in [7, 2, 5], [3, 9, 1]:
        solver.solution_hint([x, ~p, cp.boolvar()], [values, values[0] == 7, True])
        assert solver.solve()
        assert (x.value().tolist(), p.value()) == (values, values[0] != 7)
    assert solver.solve(hint={x[0]: 8, x[1]: 4, x[2].name: 6, p: True})
    assert x.value().tolist() == [8, 4, 6]


def test_cores_are_refuted_and_found_on_demand(monkeypatch):
    x, p = cp.intvar(0, 3), cp.boolvar(shape=4)
    rules = [p[0].implies(x > 1), p[1].implies(x < 2), (~p[2]).implies(x == 3)]
    solver, shrinks, shrink = solver_of(rules), [], Shrinker.shrink
    monkeypatch.setattr(Shrinker, "shrink", lambda *args, **options: shrinks.append(shrink(*args, **options)))
    for values in product([False, True], repeat=4):
        literals = [each if value else ~each for each, value in zip(p, values, strict=True)]
        is_refuted = values[1] and (values[0] or not values[2])
        shrinks.clear()
        assert solver.solve(assumptions=iter(literals)) != is_refuted
        assert not shrinks
        if is_refuted:
            core = solver.get_core()
            assert len(core) == 2 and set(map(id, core)) < set(map(id, literals))
            assert not solver.solve(assumptions=core)


def test_a_core_is_of_the_constraints_at_its_solve():
    p = cp.boolvar()
    solver = solver_of(~p)
    assert not solver.solve(assumptions=[p])
    solver += False
    assert list(map(str, solver.get_core())) == [p.name]


def test_a_refused_constraint_leaves_nothing_behind():
    x, y = cp.intvar(0, 2, name="x"), cp.intvar(0, 9, name="y")
    solver = solver_of(x >= 0)
    with pytest.raises(TypeError, match=r"constraint y <= 0.5: expected an integer"):
        solver += [x == 1, y <= 0.5]
    assert (solver.solveAll(), len(solver.native_model.variables)) == (3, 1)


@pytest.mark.parametrize(
    ("misuse", "error", "message"),
    [
        (lambda s, x: s.add(cp.intvar(0, 5, name="x") > 1), InputError, "both named x"),
        (lambda s, x: s.add(cp.DirectConstraint("add", (x,))), NotSupportedError, "DirectConstraint"),
        (lambda s, x: s.minimize(FloatSum([0.5], [x])), NotSupportedError, "objective: .* integers"),
        (lambda s, x: s.add(reduce(mod, [x] * 400) == 0), InputError, "nested too deep"),
        (lambda s, x: s.solve(time_limit=-1), ValueError, "time_limit"),
        (lambda s, x: s.solve(assumptions=[x]), TypeError, "assumption x: it is not Boolean"),
        (lambda s, x: s.solve(threads=2), TypeError, "threads"),
        (lambda s, x: s.solveAll(solution_limit=0), ValueError, "solution_limit"),
        (lambda s, x: s.solution_hint([x], [1, 2]), InputError, "expected 1 values, got 2"),
        (lambda s, x: s.solution_hint([x + 1], [1]), TypeError, "no variable"),
        (lambda s, x: cp.SolverLookup.get("mabsolve:chs"), ValueError, 'strategy="chs"'),
    ],
)
def test_misuse(misuse, error, message):
    x = cp.intvar(0, 2, name="x")
    with pytest.raises(error, match=message):
        misuse(solver_of(x >= 0), x)


def test_solve_all_takes_workers():
    x = cp.intvar(0, 3, shape=3)
    assert cp.Model(cp.AllDifferent(x)).solveAll(solver="mabsolve", workers=2) == 24
    assert cp.Model(cp.AllDifferent(x), maximize=cp.sum(x)).solveAll(solver="mabsolve", workers=2) == 6
    with pytest.raises(ValueError, match="workers must be at least 1"):
        solver_of(cp.AllDifferent(x)).solveAll(workers=0)


def test_a_hint_may_hold_whole_floats():
    x, flag = cp.intvar(0, 9, name="x"), cp.boolvar(name="flag")
    solver = solver_of(flag | (x > 2))
    solver.solution_hint([x, ~flag], [7.0, 0.0])
    assert solver.solve() and (x.value(), flag.value()) == (7, True)
    with pytest.raises(TypeError, match="solution_hint for x: expected an integer"):
        solver.solution_hint([x], [None])


@pytest.mark.parametrize("tuner", [ParameterTuner, GridSearchTuner])
@pytest.mark.parametrize("several", [False, True])
def test_cpmpys_tuners_choose_a_strategy(tuner, several):
    x = cp.intvar(0, 4, shape=3)
    model = cp.Model(cp.AllDifferent(x), maximize=cp.sum(x))
    best = tuner("mabsolve", [model, pigeons(3)] if several else model).tune(
        fix_params={"seed": 1}, verbose=0
    )
    assert model.solve(solver="mabsolve", **best) and model.objective_value() == 9
    assert model.solveAll(solver="mabsolve", **best) == 6


def test_each_tuned_strategy_solves():
    solver = cp.SolverLookup.get("mabsolve", pigeons(3))
    strategies = solver.tunable_params()["strategy"]
    assert solver.default_params()["strategy"] in strategies
    for strategy in strategies:
        solver.solve(strategy=strategy)
        assert solver.status().exitstatus == ExitStatus.UNSATISFIABLE


def test_solves_under_assumptions_share_one_network_until_the_model_changes(monkeypatch):
    lowerings, lower = [], base.blueprint_of
    monkeypatch.setattr(
        base, "blueprint_of", lambda *args, **more: lowerings.append(1) or lower(*args, **more)
    )
    x, p = cp.intvar(0, 3), cp.boolvar(shape=2)
    solver = solver_of([p[0].implies(x > 1), p[1].implies(x < 3)])
    assert solver.solve(assumptions=p) and solver.solve(assumptions=[p[0]]) and len(lowerings) == 1
    solver += x != 2
    assert not solver.solve(assumptions=p) and len(solver.get_core()) == 2 and len(lowerings) == 2
    solver.maximize(x)
    assert solver.solve(assumptions=[p[1]]) and solver.objective_value() == 1


@pytest.mark.parametrize("soften", [lambda b, each: b.implies(each), lambda b, each: ~b | each])
def test_a_soft_global_keeps_its_propagator(soften):
    seats, b = cp.intvar(1, 15, shape=16), cp.boolvar()
    solver = solver_of(soften(b, cp.AllDifferent(seats)))
    assert not solver.solve(assumptions=[b], conflict_limit=20) and solver.get_core() == [b]
    assert solver.solve(assumptions=[~b])
