"""NumPy 1 on Windows makes integers of 32 bits unless it is told otherwise, and they overflow silently."""

import ast
from pathlib import Path

import numpy as np
import pytest

import mabsolve
from mabsolve.model import modelling as m
from tests import brute_force

PACKAGE = Path(mabsolve.__file__).parent

DTYPE_POSITIONS = {
    "array": 1,
    "indices": 1,
    "full": 2,
    "arange": 3,
    "sum": 2,
    "prod": 2,
    "cumsum": 2,
    "cumprod": 2,
}
"""The functions whose result may have the default integer. `zeros`, `ones` and `empty` give floats."""
DEFAULT_INTEGERS = {"int", "'int'", "'l'", "np.int_", "np.uint", "np.long", "np.ulong"}


def without_width(source):
    """Yield the calls that leave the width of an integer to the platform."""
    for call in ast.walk(ast.parse(source)):
        if not isinstance(call, ast.Call):
            continue
        owner, _, name = ast.unparse(call.func).rpartition(".")
        dtypes = [keyword.value for keyword in call.keywords if keyword.arg == "dtype"]
        if owner == "np" and name in DTYPE_POSITIONS:
            is_faulty = not dtypes and len(call.args) <= DTYPE_POSITIONS[name]
        else:
            is_faulty = owner == "np.random" and name in ("randint", "choice", "permutation")
        if owner == "np" or name in ("astype", "view"):
            dtypes += call.args
        is_faulty |= any(ast.unparse(dtype) in DEFAULT_INTEGERS for dtype in dtypes)
        is_faulty |= any(
            ast.unparse(each) == f"np.{maker}" for each in call.args[:1] for maker in DTYPE_POSITIONS
        )
        if is_faulty:
            yield call


def test_every_array_of_the_package_states_its_width():
    found = [
        f"{path}:{call.lineno}: {ast.unparse(call)}"
        for path in sorted(PACKAGE.rglob("*.py"))
        if "numpy" in (source := path.read_text(encoding="utf-8"))
        for call in without_width(source)
    ]
    assert not found


def test_the_check_tells_a_width_from_none():
    for source in (
        "np.arange(3)",
        "np.zeros(3, int)",
        "a.astype(int)",
        "a.sum(dtype=np.int_)",
        "map(np.array, a)",
    ):
        assert list(without_width(source)), source
    for source in "np.arange(3, dtype=np.int64)", "np.full(3, 0, float)", "np.zeros(3)", "map(int, a)":
        assert not list(without_width(source)), source


@pytest.fixture
def narrow(monkeypatch):
    """Make NumPy give 32 bits to Python's integers, where they fit and no dtype is given."""

    def narrowed(function, position):
        def call(*args, **options):
            result = function(*args, **options)
            if len(args) > position or "dtype" in options or isinstance(args[0], np.ndarray):
                return result
            fits = result.dtype == np.int64 and (result == result.astype(np.int32)).all()
            return result.astype(np.int32) if fits else result

        return call

    for name, position in DTYPE_POSITIONS.items():
        monkeypatch.setattr(np, name, narrowed(getattr(np, name), position))


@pytest.mark.parametrize("least", [50_000, -50_010, 2**31 - 11, 1 - 2**31])
@pytest.mark.parametrize(
    "condition",
    [
        lambda x, y: x * y % 10 == 6,
        lambda x, y: (x + y) % 7 == 3,
        lambda x, y: abs(x) % 3 == y % 4,
        lambda x, y: x**2 % 5 == y % 5,
        lambda x, y: m.table([x, y], [(x.domain.min + 1, "*"), (x.domain.max, y.domain.min)], allowed=False),
    ],
)
def test_no_solution_is_lost_to_narrow_integers(narrow, condition, least):
    problem = mabsolve.Problem()
    values = range(least, least + 10)
    x, y = problem.variable("x", values), problem.variable("y", values)
    problem.add(condition(x, y))
    expected = list(brute_force.solutions(problem))
    assert sorted(tuple(each.values()) for each in mabsolve.solutions(problem)) == expected
