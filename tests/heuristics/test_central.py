import random

import pytest

import mabsolve
from mabsolve.minizinc.strategy import strategy_for
from tests.formats.flatzinc.samples import problem_of


def first_solution(text, variables, choice):
    problem = problem_of(f"{text} solve :: int_search([{variables}], input_order, {choice}) satisfy;")
    return mabsolve.solve(problem, strategy_for(problem, None, free=False)).solution


def expected(values, choice):
    if choice == "indomain_median":
        return values[(len(values) - 1) // 2]
    ends = values[0] + values[-1]
    return min(values, key=lambda value: abs(2 * value - ends))


@pytest.mark.parametrize("choice", ["indomain_median", "indomain_middle"])
@pytest.mark.parametrize(
    "ranges",
    [
        [(1, 256)],
        [(1, 257)],
        [(1, 65536)],
        [(1, 65537)],
        [(-100_001, 6)],
        [(0, 9), (200_000, 265_525)],
        [(0, 9), (200_000, 265_526)],
        [(-90_000, -10_000), (5, 5), (50_000, 100_000)],
    ],
    ids=str,
)
def test_the_central_value_comes_first_however_wide_the_domain(ranges, choice):
    values = [value for low, high in ranges for value in range(low, high + 1)]
    domain = " union ".join(f"{low}..{high}" for low, high in ranges)
    assert first_solution(f"var {domain}: x;", "x", choice)["x"] == expected(values, choice)


@pytest.mark.parametrize("choice", ["indomain_median", "indomain_middle"])
@pytest.mark.parametrize("seed", range(3))
def test_values_that_search_has_removed_do_not_count(seed, choice):
    rng = random.Random(seed)
    taken = [*rng.sample(range(1, 100_000), 9), 50_000]
    text = "".join(f"var {{{value},{-1 - i}}}: y{i};" for i, value in enumerate(taken))
    text += "var 0..100000: x;" + "".join(f"constraint int_ne(x, y{i});" for i in range(10))
    ys = ",".join(f"y{i}" for i in range(10))
    phases = f"int_search([{ys}], input_order, indomain_max), int_search([x], input_order, {choice})"
    problem = problem_of(f"{text} solve :: seq_search([{phases}]) satisfy;")
    solution = mabsolve.solve(problem, strategy_for(problem, None, free=False)).solution
    assert solution["x"] == expected(sorted(set(range(100_001)) - set(taken)), choice)


def test_each_variable_gets_its_own_median():
    text = f"var 0..{10**15}: x; var 0..{10**15}: y; constraint int_le(y, x);"
    assert first_solution(text, "x,y", "indomain_median") == {"x": 10**15 // 2, "y": 10**15 // 4}
