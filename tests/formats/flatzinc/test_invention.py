import random

import pytest

import mabsolve
from mabsolve.formats.flatzinc.folding import fold
from mabsolve.formats.flatzinc.invention import ROOM, SHORT_REACH, USUAL_REACH
from mabsolve.formats.flatzinc.items import parse_flatzinc
from mabsolve.lowering.builder import Inconsistent
from mabsolve.lowering.network import lower
from tests.formats.flatzinc.samples import TRIANGLE, problem_of, unbounded


def test_invented_bounds_prove_nothing():
    result = mabsolve.solve(problem_of(unbounded("int_abs(x,y); int_le(9000000000,y)")))
    assert (result.status, result.complete) == ("UNKNOWN", False)
    result = mabsolve.solve(problem_of(unbounded("int_le(5000000000,x)", "maximize x")))
    assert (result.status, result.complete, result.bound) == ("SATISFIABLE", False, None)
    assert result.objective > 5_000_000_000


@pytest.mark.parametrize(
    "constraints",
    [
        "int_le(2,x); int_le(3,y); int_le(1,z); int_times(x,y,P); int_lin_eq([1,-1],[P,z],20)",
        "int_lin_le([1,-5000000000000],[x,y],-1)",
        "int_lin_le([1,-4000000000000000000],[x,y],-1)",
        "int_times(x,x,S); int_times(S,x,C); int_lin_eq([1,1],[C,S],1100)",
        "int_times(x,y,A); int_times(A,z,B); int_times(B,w,C); int_times(C,C,D); int_le(1000,D)",
        "int_times(x,y,1000000000000); int_lt(1,x); int_lt(1,y)",
        "int_pow(x,y,P); int_lt(2,x); int_lt(3,y); int_lt(1000,P)",
        "int_pow(2,x,P); int_lt(1000000000000,P)",
        "int_div(x,y,7); int_mod(x,y,3)",
        "int_div(x,y,z); int_lt(1000000,y); int_lt(1000000,z)",
        "array_var_int_element(i,[x,y],E); int_times(E,z,P); int_lt(5,P)",
        "fzn_knapsack([5000000000000,2],[3,4],[x,y],W,V); int_lt(10,V)",
        "int_times(x,y,A); int_times(z,w,B); int_lin_eq([1,-1],[A,B],1000000000)",
        TRIANGLE,
    ],
)
def test_invented_bounds_leave_room(constraints):
    # Under some other orders of branching, the bounds of xy − zw creep for minutes.
    assert mabsolve.solve(problem_of(unbounded(constraints)), "lcg").status == "SATISFIABLE"


@pytest.mark.parametrize("extra", [0, 1])
def test_only_the_variables_that_lack_room_get_less(extra):
    coeff = ROOM // USUAL_REACH + extra
    declared = problem_of(unbounded(f"int_lin_ne([{coeff}],[x],1); int_ne(x,y)")).declared
    assert (declared["x"].domain.max < USUAL_REACH, declared["y"].domain.max) == (bool(extra), USUAL_REACH)


@pytest.mark.parametrize("extra", [0, 1])
def test_inferred_bounds_that_lack_room_count_as_invented(extra):
    problem = problem_of(unbounded(f"int_le(0,x); int_le(x,{2**30 + extra}); int_times(x,x,S)"))
    assert problem.has_invented_bounds == bool(extra)


def test_only_an_equation_between_products_gets_the_short_reach():
    assert problem_of(unbounded(TRIANGLE)).declared["r"].domain.size <= SHORT_REACH + 1
    assert problem_of(unbounded("int_times(x,x,S); int_le(9,S)")).declared["x"].domain.max > 2**24


@pytest.mark.parametrize("reach", [None, 2**56])
def test_lowering_refuses_no_chain_of_operations(reach):
    rng = random.Random(0)
    for _ in range(150):
        names, calls = list("xyzk"), []
        for result in "ABCDEF"[: rng.randint(1, 6)]:
            a, b, c = rng.choices(names, k=3)
            coeff = rng.choice([1, -3, 10**6, -(10**12)])
            operations = [
                f"int_{op}({a},{b},{result})" for op in ("times", "div", "mod", "pow", "max", "plus")
            ]
            operations += [
                f"int_times({a},{b},{result})",
                f"int_abs({a},{result})",
                f"int_pow_fixed({a},{rng.randint(2, 7)},{result})",
                f"int_lin_eq([{coeff},1,-1],[{rng.choice('xyz')},{b},{result}],0) :: defines_var({result})",
                f"array_var_int_element({c},[{a},{b}],{result})",
            ]
            if "k" not in a + b or rng.random() < 0.2:
                calls.append(rng.choice(operations).replace("pow(k,", "pow(x,"))
            else:
                calls.append(f"int_times({a},x,{result})")
            names.append(result)
        calls.append(f"int_{rng.choice(['ne', 'le'])}({rng.choice(names)},{names[-1]})")
        text = unbounded("; ".join(calls), rng.choice(["satisfy", f"minimize {names[-1]}"]))
        try:
            lower(fold(parse_flatzinc(text, text), reach))
        except Inconsistent:
            continue
