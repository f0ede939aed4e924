import pickle
import runpy
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from mabsolve.model import InputError, Problem, Sum, UnsupportedError
from mabsolve.model import modelling as m
from tests.brute_force import optimum, solutions

VALUES = range(-1, 3)


@pytest.fixture
def problem():
    return Problem()


@pytest.fixture
def x(problem):
    return problem.array("x", 3, VALUES)


AS_IN_PYTHON = [
    lambda a, b, c: a + 2 * b - (c - 1) * 3 <= -a,
    lambda a, b, c: 1 - a - b + c - a == 0,
    lambda a, b, c: a * b * 2 + abs(c) + a**2 > np.int64(2) * b,
    lambda a, b, c: np.int64(1) < a,
    lambda a, b, c: (a < b) & (b != c) | (a == 2),
    lambda a, b, c: (a < b) ^ (b < c) ^ (c >= 1),
    lambda a, b, c: (a > 0) + (b > 0) + (c > 0) == 2,
    lambda a, b, c: (a + 1) // 2 == (b + 1) % 2,
]

STATED = [
    (lambda x: ~(x[0] < x[1]), lambda x: x[0] >= x[1]),
    (lambda x: (x[0] > 0).implies(x[1] > 0), lambda x: x[0] <= 0 or x[1] > 0),
    (lambda x: [x[0].among({-1, 2}), x[1].among(range(2))], lambda x: x[0] in (-1, 2) and x[1] in (0, 1)),
    (lambda x: x[0] // 2 == 0, lambda x: x[0] < 2),
    (lambda x: x[0] % 2 == -1, lambda x: x[0] == -1),
    (lambda x: 0 * (1 // x[0]) + x[1] + x[2] > -9, lambda x: x[0] != 0),
    (lambda x: x[0] ** -1 == x[1], lambda x: x[:2] in [(-1, -1), (1, 1), (2, 0)]),
    (lambda x: m.total(x, [1, x[0], 3]) == 2, lambda x: x[0] + x[0] * x[1] + 3 * x[2] == 2),
    (lambda x: m.total([]) == x[0], lambda x: x[0] == 0),
    (lambda x: m.count(x, 1) == x[0], lambda x: x.count(1) == x[0]),
    (lambda x: m.maximum(x) - m.minimum(x[0], m.minimum(x[1:])) == 2, lambda x: max(x) - min(x) == 2),
    (lambda x: m.if_then_else(x[0] > 0, x[1], x[2]) == 1, lambda x: x[1 if x[0] > 0 else 2] == 1),
    (lambda x: x[1] <= m.element([2, 0], x[0]), lambda x: x[0] in (0, 1) and x[1] <= [2, 0][x[0]]),
    (lambda x: x[2] == m.element([[0, 1]], x[0], x[1]), lambda x: x in [(0, 0, 0), (0, 1, 1)]),
    (lambda x: m.n_values(x, excepted=[0]).among([0, 3]), lambda x: len(set(x) - {0}) in (0, 3)),
    (lambda x: [m.argmin(x) == 1, m.argmax(x) > 0], lambda x: x[1] < x[0] < x[2]),
    (lambda x: m.all_different(x[i] + i for i in range(3)), lambda x: len({x[0], x[1] + 1, x[2] + 2}) == 3),
    (lambda x: m.all_different_lists([x[:2], x[1:]]), lambda x: len(set(x)) > 1),
    (lambda x: m.all_equal(x), lambda x: len(set(x)) == 1),
    (lambda x: m.increasing(x, strict=True), lambda x: x[0] < x[1] < x[2]),
    (lambda x: m.lex_increasing([x[:2], x[1:]]), lambda x: x[:2] <= x[1:]),
    (lambda x: m.precedence(x[:2], [2, 0], covered=True), lambda x: x[:2] == (2, 0)),
    (lambda x: m.table(x, [(0, "*", 1), (2, 2, 2)]), lambda x: x[::2] == (0, 1) or x == (2, 2, 2)),
    (lambda x: m.table(x, [], allowed=False), lambda x: True),
    (
        lambda x: [m.table(x[:1], [[0], [1]]), m.table(x[1:2], [[0]], allowed=False)],
        lambda x: 0 <= x[0] <= 1 and x[1],
    ),
    (lambda x: m.table(x[:1], [["*"]], allowed=False), lambda x: False),
    (lambda x: m.regular(x, [("a", 0, "a"), ("a", 1, "b")], "a", ["b"]), lambda x: x == (0, 0, 1)),
    (lambda x: m.cardinality(x, {0: 1, 1: range(1, 3)}), lambda x: x.count(0) == 1 and 1 in x),
    (lambda x: m.channel(x, x), lambda x: min(x) == 0 and all(x[x[i]] == i for i in range(3))),
    (lambda x: m.circuit(x, size=3), lambda x: x in [(1, 2, 0), (2, 0, 1)]),
    (lambda x: m.no_overlap(x[:2], [1, 2]), lambda x: x[0] + 1 <= x[1] or x[1] + 2 <= x[0]),
    (lambda x: m.no_overlap([x[:2], (0, 0)], [(1, 1), (1, 1)]), lambda x: x[:2] != (0, 0)),
    (lambda x: m.cumulative(x, [1, 1, 1], [1, 1, 2], 2), lambda x: x[2] not in x[:2]),
    (lambda x: m.bin_packing(x, [1, 1, 2], capacity=2), lambda x: x[2] not in x[:2]),
    (lambda x: m.bin_packing(x, [1, 1, 2], capacity=[1, 3]), lambda x: x in [(0, 1, 1), (1, 0, 1)]),
    (lambda x: m.bin_packing(x, [1, 1, 2], loads=[0, 4]), lambda x: x == (1, 1, 1)),
]


@pytest.mark.parametrize(
    ("state", "meaning"), [(lambda x, f=f: f(*x), lambda x, f=f: f(*x)) for f in AS_IN_PYTHON] + STATED
)
def test_a_statement_has_its_meaning(problem, x, state, meaning):
    problem.add(state(x))
    assert list(solutions(problem)) == [values for values in product(VALUES, repeat=3) if meaning(values)]


@pytest.mark.parametrize(
    ("goals", "kind", "best"),
    [
        (lambda x: [x[0] - 2 * x[1] + 10], "sum", 14),
        (lambda x: [m.minimum(x)], "minimum", 2),
        (lambda x: [m.n_values(x)], "nValues", 3),
        (lambda x: [-x[0], x[0] * x[1]], "lex", (1, 1)),
    ],
)
def test_objectives(problem, x, goals, kind, best):
    problem.maximize(*goals(x))
    assert (problem.objective.kind, optimum(problem)) == (kind, best)


@pytest.mark.parametrize(
    ("mistake", "kind", "message"),
    [
        (lambda p, x: 1 if x[0] == x[1] else 0, TypeError, "no truth value"),
        (lambda p, x: 0 < x[0] < 2, TypeError, "no truth value"),
        (lambda p, x: max(x), TypeError, "maximum"),
        (lambda p, x: bool(x[0]), TypeError, "no truth value"),
        (lambda p, x: bool(m.n_values(x) == 1), TypeError, "no truth value"),
        (lambda p, x: x[0] * 0.5, TypeError, "the float 0.5"),
        (lambda p, x: x[0] == 1.0, TypeError, "the float 1.0"),
        (lambda p, x: x[0] / 2, TypeError, "use //"),
        (lambda p, x: [4, 5][x[0]], TypeError, "write element"),
        (lambda p, x: x.reshape(1, 3)[-1, x[0]], IndexError, "-1 does not count from the end"),
        (lambda p, x: x.reshape(1, 3)[[0], x[0]], TypeError, "only integers and slices"),
        (lambda p, x: x[x[0], x[1]], IndexError, "too many indices"),
        (lambda p, x: x[:0][x[0]], InputError, "the array is empty"),
        (lambda p, x: p.add(x[Problem().variable("z", [1])] > 0), InputError, "z belongs"),
        (lambda p, x: x[0] + 2**63, UnsupportedError, "64 bits"),
        (lambda p, x: p.add(x[0] > 0, x[0] == "red"), TypeError, "got False"),
        (
            lambda p, x: p.add(x[0] > 0, Problem().variable("z", [1]) > 0),
            InputError,
            "constraint 2: .* z belongs",
        ),
        (lambda p, x: p.minimize(Problem().variable("z", [1])), InputError, "objective: .* z belongs"),
        (lambda p, x: p.variable("x", [1]), InputError, "already taken"),
        (lambda p, x: p.variable("a b", [1]), InputError, "a name is"),
        (lambda p, x: p.variable("y", []), InputError, "empty"),
        (lambda p, x: p.variable("y", [0.5]), TypeError, "float"),
        (lambda p, x: p.variable("y", 5), TypeError, "a range or a collection"),
        (lambda p, x: p.array("y", (10**6, 10**6), [0]), UnsupportedError, "limit"),
        (lambda p, x: m.total(x, [1, 2]), InputError, "total: expected 3 coefficients, got 2"),
        (lambda p, x: m.table(x, [(1, 2)]), InputError, "table: expected 3 values in each row, got 2"),
        (lambda p, x: m.element([[1], [2]], x[0]), InputError, "two indexes"),
        (lambda p, x: m.regular(x, [("a", 0, "a")], "b", []), InputError, "'b' is in no transition"),
    ],
)
def test_a_mistake_is_named_and_changes_nothing(problem, x, mistake, kind, message):
    with pytest.raises(kind, match=message):
        mistake(problem, x)
    assert (len(problem.variables), problem.constraints, problem.objective) == (3, [], None)


def test_long_chains_stay_shallow(problem):
    x = problem.array("x", 1000, [0, 1])
    balance, some, top = 0, x[0] == 1, x[0]
    for plus, minus in x.reshape(-1, 2):
        balance, some, top = balance + plus - minus, some | (minus == 1), m.maximum(top, plus)
    problem.add(balance == 1, some, top == 1)
    assert isinstance(problem.constraints[0], Sum)
    constraints = pickle.loads(pickle.dumps(problem)).constraints
    assert [each.holds([1] + [0] * 999) for each in constraints] == [True] * 3
    assert [each.holds([0] * 1000) for each in constraints] == [False] * 3


def test_deep_nesting_is_refused(problem, x):
    deep = x[0]
    for _ in range(5000):
        deep = abs(deep)
    with pytest.raises(UnsupportedError, match="limit of 200"):
        problem.add(deep == 0)


def test_the_example_finds_the_shortest_ruler(capsys):
    runpy.run_path(Path(__file__).parents[2] / "examples" / "golomb_ruler.py")
    assert capsys.readouterr().out.startswith("OPTIMUM FOUND 25\n[0, ")


def test_the_roster_needs_no_variable_but_its_own(capsys):
    roster = runpy.run_path(Path(__file__).parents[2] / "examples" / "roster.py")
    assert len(roster["problem"].variables) == 6 * 7 + 7
    assert capsys.readouterr().out.count(" hours\n") == 6


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"present": [1]}, InputError, "no_overlap: expected 2 conditions in present, got 1"),
        ({"setups": [[0, 1]]}, InputError, "setups: expected 2 rows, got 1"),
        ({"setups": [[0, 1], [2]]}, InputError, r"setups\[1\]: expected 2 times, got 1"),
        ({"setups": [[0, -1], [2, 0]]}, InputError, r"setups\[0\]\[1\]: the time -1 is negative"),
        ({"setups": [[0, 1], [0.5, 0]]}, TypeError, r"setups\[1\]: expected an integer, got the float"),
        ({"setups": [1, 2]}, TypeError, r"setups\[0\]: expected a list"),
    ],
)
def test_bad_presences_and_setups_are_named(arguments, error, message):
    with pytest.raises(error, match=message):
        m.no_overlap([0, 5], [1, 1], **arguments)


def test_a_setup_holds_between_any_two_present_tasks_in_their_order():
    def holds(origins, present=None):
        return m.no_overlap(
            origins, [1, 1, 1], present=present, setups=[[9, 0, 5], [2, 9, 0], [0, 0, 9]]
        ).holds([])

    assert holds([0, 1, 6]) and holds([3, 0, 1]) and holds([0, 1, 2], [1, 1, 0])
    assert not holds([0, 1, 5]) and not holds([2, 0, 1])
    with pytest.raises(InputError, match="setups are for tasks on a line"):
        m.no_overlap([(0, 0)], [(1, 1)], setups=[[0]])


def test_a_task_without_the_later_fields_is_pickled_as_it_was_released():
    assert len(m.no_overlap([0], [1]).__reduce__()[1]) == 3
    assert len(m.cumulative([0], [1], [1], 1).__reduce__()[1]) == 5
    assert m.no_overlap([0], [1], setups=[[2]]).__reduce__()[1][3:] == ((), ((2,),))


def test_the_flexible_job_shop_example_keeps_its_setups(capsys):
    example = runpy.run_path(Path(__file__).parents[2] / "examples" / "flexible_job_shop.py")
    assert example["result"].status == "OPTIMUM FOUND"
    assert example["result"].objective == 15
    assert capsys.readouterr().out.count("machine") == 3


def test_the_roster_example_is_explained_and_repaired(capsys):
    example = runpy.run_path(Path(__file__).parents[2] / "examples" / "repaired_roster.py")
    assert list(example["explanation"].groups) == ["senior", "leave"]
    assert len(example["refused"]) == 2 and example["result"].status == "SATISFIABLE"
