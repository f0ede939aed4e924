import pytest

from mabsolve.command.limits import Limits
from mabsolve.minizinc import exploration
from mabsolve.minizinc.exploration import NEAR_REACHES, Exploration
from tests.formats.flatzinc.samples import TRIANGLE, unbounded


def explore(constraints, goal="satisfy", count=None, workers=1):
    """Return the solutions, each as a dict, and whether they are known to be all."""
    run, found = Exploration(unbounded(constraints, goal), "in.fzn", Limits(None), workers), []
    for text in run.solutions(None, False, 0, count != 1):
        pairs = [line.rstrip(";").split(" = ") for line in text.splitlines()[:-1]]
        found.append({name: int(value) for name, value in pairs})
        if len(found) == count:
            break
    return found, run.complete


@pytest.mark.parametrize("least", [2, 1000])
def test_a_right_triangle_is_found(least):
    [found], _ = explore(f"{TRIANGLE}; int_le({least},p)", count=1)
    assert least <= found["p"] < found["q"] and found["p"] ** 2 + found["q"] ** 2 == found["r"] ** 2


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(
    ("constraints", "goal", "best"),
    [
        ("int_le(k,x)", "maximize k", 5),
        ("int_le(k,x); int_lt(x,y)", "minimize x", 0),
        ("int_lin_le([5000000000000,-1],[k,x],0)", "maximize k", 5),
        ("int_times(x,y,P); int_times(P,z,Q); int_le(k,Q)", "maximize k", 5),
        ("int_pow(2,x,P); int_lt(1000000000000,P)", "minimize x", 40),
        (TRIANGLE, "minimize r", 5),
    ],
)
def test_an_optimum_that_needs_no_invented_bound_is_proven(constraints, goal, best, workers):
    found, complete = explore(constraints, goal, workers=workers)
    assert (found[-1][goal[-1]], complete) == (best, True)


def test_an_optimum_beyond_all_invented_bounds_is_not_claimed():
    # k = 1 needs y >= 2^58.
    constraints = (
        f"int_div(x,{2**40},A); int_div(y,{2**40},B); int_div(B,{2**18},C); int_min(A,C,M); int_le(k,M)"
    )
    found, complete = explore(constraints, "maximize k")
    assert (found[-1]["k"], complete) == (0, False)


def test_a_better_cost_that_is_too_large_to_compute_ends_the_search():
    found, complete = explore("int_pow(k,x,0)", "maximize x")
    assert found and not complete


def test_no_solution_is_claimed_only_if_no_bound_matters():
    assert explore("int_le(k,x); int_times(k,k,7)") == ([], True)
    assert explore(f"int_abs(x,A); int_le({2**59},A)") == ([], False)


@pytest.mark.parametrize("root", [reach + extra for reach in NEAR_REACHES for extra in (0, 1)] + [10**8])
def test_a_solution_is_found_on_either_side_of_each_reach(root):
    [found], _ = explore(f"int_times(x,x,S); int_le({root**2},S)", count=1)
    assert abs(found["x"]) >= root


def test_a_trial_that_runs_out_of_work_gives_way(monkeypatch):
    monkeypatch.setattr(exploration, "TRIAL_WORK", 0)
    found, complete = explore("int_times(x,y,P); int_le(k,P)", "maximize k")
    assert (found[-1]["k"], complete) == (5, True)


def test_wider_bounds_repeat_no_solution():
    found, _ = explore("int_times(x,x,S); int_le(1,S)", count=700)
    assert len({each["x"] for each in found}) == 700


@pytest.mark.parametrize(
    ("annotation", "expected"),
    [
        ("warm_start(x, [4, 7, 2]) :: warm_start([b], [true])", ["4, 7, 2", "b = true"]),
        ("warm_start_array([warm_start([x2], [8]), warm_start([x2, x3], [5, 99])])", [", 8, "]),
        (
            "seq_search([warm_start(x, [4, 7, 2]), int_search(x, input_order, indomain_max, complete)])",
            ["4, 7, 2"],
        ),
        ("warm_start([x1, 3, unused], [6, 3, 1]) :: warm_start(x, [])", ["[6, "]),
    ],
)
def test_a_warm_start_is_the_first_solution(annotation, expected):
    text = f"""var 0..9: x1; var 0..9: x2; var 0..9: x3; var bool: b :: output_var; var 0..1: unused;
        array [1..3] of var int: x :: output_array([1..3]) = [x1, x2, x3];
        constraint fzn_all_different_int(x); solve :: {annotation} satisfy;"""
    first = next(Exploration(text, "m.fzn", Limits(None)).solutions(None, False, 0, False))
    assert all(part in first for part in expected), first
