"""What we write must load in PyCSP3, and through it in CPMpy."""

import json
import subprocess
import sys
from itertools import product
from pathlib import Path

import pytest

import mabsolve
from mabsolve.model import Objective
from mabsolve.model.objective import KINDS
from tests import brute_force
from tests.conformance.suite import CASES


def objectives():
    for kind, minimize, shape, weights in product(KINDS, (True, False), range(5), range(3)):
        problem = mabsolve.Problem()
        x, y, z = problem.array("x", 3, range(-1, 3))
        problem.add(x != y, y + z <= 2)
        terms = [(x, y, z), (x + y, y * z), (x, y + z, 2), (y,), (x > y, z)][shape]
        coeffs = [(1, 1, 1), (2, -1, 3), (z, 1, x)][weights]
        problem.objective = Objective(minimize, kind, terms, coeffs[: len(terms)])
        yield f"objective-{kind}-{minimize}-{shape}-{weights}", problem


@pytest.fixture(scope="module")
def readings(tmp_path_factory):
    """By name: the original of each conformance case, what we write for it, and each objective."""
    folder = tmp_path_factory.mktemp("written")
    paths = {f"original {case.name}": str(case.path) for case in CASES}
    for name, problem in [*((case.name, mabsolve.read(case.path)) for case in CASES), *objectives()]:
        paths[name] = str(folder / f"{name}.xml")
        mabsolve.write(problem, paths[name])
    command = [sys.executable, Path(__file__).with_name("other_readers.py")]
    process = subprocess.run(
        command, input="\n".join(paths.values()), cwd=folder, capture_output=True, text=True, check=False
    )
    assert process.returncode == 0, process.stderr
    by_path = json.loads(process.stdout)
    return {name: by_path[path] for name, path in paths.items()}


def test_a_written_case_loads_wherever_its_original_does(readings):
    assert sum("modelled" in readings[f"original {case.name}"] for case in CASES) > 200
    for case in CASES:
        written = readings[case.name]
        assert "parsed" in written and written.keys() >= readings[f"original {case.name}"].keys(), case.name
        if "optimum" in written:
            assert case.answer == ("unsat" if written["optimum"] is None else str(written["optimum"])), (
                case.name
            )


def test_every_kind_of_objective_loads(readings):
    for name, problem in objectives():
        assert "loaded" in readings[name], name
        if problem.objective.kind != "lex":  # CPMpy has no such objective.
            assert readings[name].get("optimum") == brute_force.optimum(problem), name
