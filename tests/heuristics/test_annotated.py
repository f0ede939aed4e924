import pytest

import mabsolve
from mabsolve.bandit import Arm
from mabsolve.heuristics import Lexico, ValueSelector
from mabsolve.heuristics.annotated import AnnotatedOrder, AnnotatedValue, Phase
from mabsolve.model.modelling import all_different
from mabsolve.search import Backtracking, Learning


def order_of(phases, search):
    branched = []

    class Watching(ValueSelector):
        def choose(self, x):
            branched.append(x)
            return self.context.bounds(x)[0]

    problem = mabsolve.Problem()
    domains = [[3, 4, 5], [2, 3], [1, 2, 3, 4], [2, 8, 9], [4, 5]]
    x = [problem.variable(f"x{i}", values) for i, values in enumerate(domains)]
    problem.add(x[4] + x[0] + x[3] != 12, x[4] + x[1] + x[2] != 10)
    mabsolve.solve(problem, Arm(AnnotatedOrder(Lexico(), phases), Watching(), search=search))
    return branched


@pytest.mark.parametrize(
    ("choice", "first"),
    {
        "input_order": 0,
        "first_fail": 1,
        "anti_first_fail": 2,
        "smallest": 2,
        "largest": 3,
        "max_regret": 3,
        "occurrence": 4,
        "most_constrained": 4,
        "dom_w_deg": 4,
        "unheard_of": 0,
    }.items(),
)
def test_each_choice_of_a_variable(choice, first):
    assert order_of((Phase((0, 1, 2, 3, 4), choice, ""),), Backtracking())[0] == first


@pytest.mark.parametrize("search", [Backtracking(), Learning()])
def test_phases_come_in_turn_and_then_what_they_omit(search):
    phases = (Phase((3, 0), "input_order", ""), Phase((), "", ""), Phase((2, 0, 4), "first_fail", ""))
    assert order_of(phases, search) == [3, 0, 4, 2, 1]


@pytest.mark.parametrize(
    ("choice", "values", "first"),
    [
        ("indomain_min", [1, 2, 3, 7, 10], 1),
        ("indomain_max", [1, 2, 3, 7, 10], 10),
        ("indomain_reverse_split", [1, 2, 3, 7, 10], 10),
        ("indomain_median", [1, 2, 3, 7, 10], 3),
        ("indomain_middle", [1, 2, 3, 7, 10], 7),
        ("indomain_middle", [1, 2, 3, 4], 2),
        ("indomain_median", range(1001), 500),
    ],
)
def test_each_choice_of_a_value(choice, values, first):
    problem = mabsolve.Problem()
    problem.array("x", 2, values)
    phases = (Phase((0,), "", choice), Phase((0,), "", "indomain_max"))
    solution = mabsolve.solve(problem, Arm(AnnotatedOrder(Lexico(), phases), AnnotatedValue(phases))).solution
    assert solution == {"x[0]": first, "x[1]": min(values)}


@pytest.mark.parametrize("search", [Backtracking(), Learning()])
def test_a_wide_variable_is_assigned_before_the_next_is_chosen(search):
    problem = mabsolve.Problem()
    x, y = problem.variable("x", range(10**6 + 1)), problem.variable("y", range(10**6))
    problem.add(x + y <= 10**6)
    phases = (Phase((0, 1), "anti_first_fail", "indomain_max"),)
    arm = Arm(AnnotatedOrder(Lexico(), phases), AnnotatedValue(phases), search=search)
    assert mabsolve.solve(problem, arm).solution == {"x": 10**6, "y": 0}


@pytest.mark.parametrize("search", [Backtracking(), Learning()])
def test_the_order_holds_through_backtracks(search):
    problem = mabsolve.Problem()
    x = problem.array("x", 8, range(8))
    problem.add(all_different(x[i] + slope * i for i in range(8)) for slope in (-1, 0, 1))
    phases = (Phase(tuple(range(7, -1, -1)), "input_order", "indomain_max"),)
    result = mabsolve.solve(
        problem, Arm(AnnotatedOrder(Lexico(), phases), AnnotatedValue(phases), search=search)
    )
    assert list(result.solution.values())[::-1] == [7, 3, 0, 2, 5, 1, 6, 4] and result.conflicts


@pytest.mark.parametrize("search", [Backtracking(), Learning()])
@pytest.mark.parametrize(
    ("choice", "expected"),
    [
        ("indomain_min", [0, 7]),
        ("indomain_split", [3, 4]),
        ("indomain_max", [7, 0]),
        ("indomain_reverse_split", [4, 3]),
    ],
)
def test_a_split_halves_the_domain_and_then_chooses_a_variable_afresh(choice, expected, search):
    problem = mabsolve.Problem()
    x, y = problem.array("x", 2, range(8))
    problem.add(x + y == 7)
    phases = (
        Phase((0, 1), "largest" if choice in ("indomain_min", "indomain_split") else "smallest", choice),
    )
    arm = Arm(AnnotatedOrder(Lexico(), phases), AnnotatedValue(phases), search=search)
    assert list(mabsolve.solve(problem, arm).solution.values()) == expected
