import os
import pickle
import subprocess
import sys
import threading

import pytest

import mabsolve
from mabsolve._support.pickling import pickled_with_code
from mabsolve._support.processes import START_METHOD
from mabsolve.bandit import Bandit, resolve
from mabsolve.heuristics import CHS
from mabsolve.lowering.builder import Inconsistent
from mabsolve.lowering.network import blueprint_of
from mabsolve.model import InputError, UnsupportedError
from mabsolve.search.options import Options
from mabsolve.search.solver import Solver
from tests.conformance.suite import CASES
from tests.planted import Planted
from tests.search.problems import queens

UNGUARDED = """
import os, sys, threading
import mabsolve
from mabsolve.bandit import Bandit
from mabsolve.experiments import langford
from mabsolve.heuristics import CHS

class Mine(Exception):
    pass

def reward(run):
    raise Mine("forked" if "mark" in vars(sys) else "spawned")

print("began")
sys.mark = True
{change}
try:
    mabsolve.solve(langford(10), Bandit([CHS()], reward=reward), workers=2)
except Mine as error:
    print(error)
"""
THREAD = "threading.Thread(target=threading.Event().wait, daemon=True).start()"


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks by choice")
@pytest.mark.parametrize(
    "change, method",
    [
        ("", "forked"),
        (THREAD, "spawned"),
        ("del os.fork", "spawned"),
        (f"{THREAD}; os.environ['{START_METHOD}'] = 'fork'", "forked"),
    ],
)
def test_a_script_without_a_guard_runs_once_and_gets_its_own_exception(tmp_path, monkeypatch, change, method):
    monkeypatch.delenv(START_METHOD, raising=False)
    (tmp_path / "script.py").write_text(UNGUARDED.format(change=change))
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True).split() == [
        "began",
        method,
    ]


def test_what_cannot_be_pickled_is_forked_where_that_exists(monkeypatch):
    monkeypatch.setenv(START_METHOD, "spawn")
    lock = threading.Lock()
    strategy = Bandit([CHS()], reward=lambda run: float(lock.locked()))
    if hasattr(os, "fork"):
        assert mabsolve.solve(queens(8), strategy, workers=2).status == "SATISFIABLE"
    monkeypatch.delattr(os, "fork", raising=False)
    with pytest.raises(UnsupportedError, match=r"workers: .* cannot pickle '_thread\.lock'"):
        mabsolve.solve(queens(8), strategy, workers=2)


def test_an_unknown_start_method_is_named(monkeypatch):
    monkeypatch.setenv(START_METHOD, "thread")
    with pytest.raises(InputError, match=f"{START_METHOD} must be 'fork' or 'spawn', not 'thread'"):
        mabsolve.solve(queens(4), workers=2)


def runs_from(blueprint):
    class Given(Solver):
        def _lower(self):
            return blueprint

    result = Given(blueprint.problem, resolve("auto"), Options(conflict_limit=200)).solve()
    return result.status, result.solution, [(run.arm, run.conflicts, run.work) for run in result.runs]


def test_a_pickled_blueprint_gives_the_same_search():
    problems = [mabsolve.read(case.path) for case in CASES] + [Planted(seed).problem for seed in range(12)]
    compared = 0
    for problem in problems:
        try:
            blueprint = blueprint_of(problem, for_learning=True)
        except Inconsistent:
            continue
        copy = pickle.loads(pickled_with_code(blueprint))
        assert runs_from(copy) == runs_from(blueprint), problem.source
        compared += 1
    assert compared > 200
