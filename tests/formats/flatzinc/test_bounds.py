import random

import pytest

import mabsolve
from tests.formats.flatzinc.samples import MEANINGS, brute_force, constraint_item, problem_of, random_call


@pytest.mark.parametrize("name", [name for name, (kinds, _) in MEANINGS.items() if "v" in kinds.lower()])
def test_inferred_bounds_lose_no_solution(name):
    rng = random.Random(name)
    for _ in range(12):
        low = rng.randint(-3, 2)
        domains = {"x": range(low, low + 3), "y": range(-9, 10), "z": range(-6, 7), "p": (0, 1)}
        calls = [random_call(rng, name, "xyz", "p"), ("int_le", rng.sample(["z", low], 2))]
        calls += [("set_in", ["z", {low, rng.randint(-4, 4)}])] * rng.randint(0, 1)
        text = f"var {low}..{low + 2}: x; var int: y :: output_var; var int: z :: output_var; var bool: p;"
        problem = problem_of(text + "".join(map(constraint_item, calls)) + "solve satisfy;")
        for solution in brute_force(domains, calls):
            assert all(solution[each] in problem.declared[each].domain for each in "yz"), calls


@pytest.mark.parametrize(
    ("constraints", "domain"),
    [
        ("int_le(0,x); int_le(0,y); int_lin_le([2,3],[x,y],11)", "0..5"),
        ("int_abs(x,y); int_lt(y,4)", "-3..3"),
        ("int_times(x,y,12)", "-12..12"),
        ("int_times(x,x,y); int_le(y,99)", "-9..9"),
        ("int_pow(2,x,y); int_le(1,y); int_le(y,1000)", "0..10"),
        ("int_pow_fixed(x,3,y); int_le(0,y); int_le(y,999)", "-10..10"),
        ("int_div(x,5,y); int_eq(y,3)", "15..19"),
        ("int_ge(x,y); int_gt(9,x); int_eq(y,3)", "3..8"),
        ("mabsolve_element_2d(x,y,[1,2,3,4,5,6],2,0,1,4)", "0..2"),
        ("array_int_element(y,[4,9,6],x)", "4..9"),
        ("mabsolve_table([x,y],[1,20,3,40])", "1..3"),
        ("mabsolve_circuit([x,y],5)", "5..6"),
    ],
)
def test_bounds_are_inferred(constraints, domain):
    items = "".join(f"constraint {each};" for each in constraints.split("; "))
    problem = problem_of(f"var int: x; var int: y; {items} solve satisfy;")
    assert (str(problem.declared["x"].domain), problem.has_invented_bounds) == (domain, False)


def test_bounds_that_cross_prove_that_there_is_no_solution():
    text = "var int: x; var int: y; constraint int_le(x,y); constraint int_times(y,y,-1); solve satisfy;"
    assert mabsolve.solve(problem_of(text)).status == "UNSATISFIABLE"


def test_an_unused_variable_needs_no_bounds():
    assert not problem_of("var int: x; solve satisfy;").has_invented_bounds


def test_creeping_bounds_come_to_rest():
    text = "var int: x; var int: y; constraint int_le(0,x); constraint int_lt(x,y); constraint int_lt(y,x);"
    assert mabsolve.solve(problem_of(text + "solve satisfy;")).solution is None
