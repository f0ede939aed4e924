import pickle
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import mabsolve
from mabsolve.bandit import resolve
from tests.search.problems import ruler

PICKLED = Path(__file__).parents[1] / "data" / "pickled-0.2.0.bin"
"""The strategy `auto` and its result on ruler(5, 12), as version 0.2.0 pickled them."""


@pytest.mark.parametrize(
    ("folder", "name"),
    [
        ("backtracking", "Backtracking"),
        ("decomposition", "TreeDecomposition"),
        ("learning", "Learning"),
        ("local", "LocalSearch"),
        ("neighbourhoods", "Neighbourhood"),
    ],
)
def test_an_engine_is_the_same_class_under_its_old_path(folder, name):
    for path in (f"mabsolve.search.{folder}", f"mabsolve.search.{folder}.settings"):
        assert getattr(import_module(path), name) is getattr(mabsolve.search, name)


def test_an_old_path_is_an_attribute_too():
    program = (
        "import mabsolve; print(mabsolve.search.learning.Learning(), mabsolve.search.result.Run._fields[0])"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.startswith("Learning(") and done.stdout.endswith("number\n"), done.stderr


def test_what_never_existed_is_still_missing():
    with pytest.raises(ModuleNotFoundError):
        import_module("mabsolve.search.learning.nothing")
    assert not hasattr(mabsolve.search, "nothing") and not hasattr(mabsolve, "nothing")


def test_a_pickled_strategy_and_result_load():
    strategy, result = pickle.loads(PICKLED.read_bytes())
    assert strategy == resolve("four-engines") and strategy.arm_names == result.arms
    assert result.objective == mabsolve.solve(ruler(5, 12), strategy).objective == 11
