"""PyCSP3 changes built-in types when it is imported, so each test has a process of its own."""

import subprocess
import sys
from pathlib import Path

import pytest

from mabsolve import pycsp3
from mabsolve.model import InputError

EXAMPLES = Path(__file__).parents[1] / "examples"

TWO_SOLVES = """
from pycsp3 import *
from mabsolve.pycsp3 import solve

x = VarArray(size=3, dom=lambda i: None if i == 1 else range(3))
colour = Var(dom={"red", "blue"})
unused = Var(dom=range(4, 9))
pairs = VarArray(size=[2, 2], dom={0, 1})
satisfy(x[0] > x[2] + 1, colour != "red", AllDifferentList(pairs))
print(solve().status, value(x[0]), value(x[2]), value(colour), value(unused))
satisfy(x[2] in {1, 2})
print(solve().status, x[0].value)
"""


def output_of(script, folder):
    before = set(folder.iterdir())
    process = subprocess.run(
        [sys.executable, script], cwd=folder, capture_output=True, text=True, check=False
    )
    assert process.returncode == 0, process.stderr
    assert set(folder.iterdir()) == before
    return process.stdout.splitlines()


def test_the_example_finds_the_best_magic_square(tmp_path):
    answer, *lines = output_of(EXAMPLES / "pycsp3_magic_square.py", tmp_path)[-5:]
    square = [list(map(int, line.split())) for line in lines]
    assert answer == f"OPTIMUM FOUND {square[0][0] + square[0][3]}"
    assert sorted(cell for row in square for cell in row) == list(range(1, 17))
    assert {sum(line) for line in [*square, *zip(*square, strict=True)]} == {34}


def test_a_model_can_grow_between_solves(tmp_path):
    script = tmp_path / "model.py"
    script.write_text(TWO_SOLVES)
    assert output_of(script, tmp_path)[-2:] == ["SATISFIABLE 2 0 blue 4", "UNSATISFIABLE None"]


def test_there_must_be_a_model():
    with pytest.raises(InputError, match="import pycsp3"):
        pycsp3.solve()
