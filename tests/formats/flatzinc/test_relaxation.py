import random

import pytest

import mabsolve
from mabsolve.formats.flatzinc import elimination
from mabsolve.formats.flatzinc.folding import fold
from mabsolve.formats.flatzinc.items import parse_flatzinc
from mabsolve.formats.flatzinc.relaxation import FARTHEST_EDGE, relax
from tests.formats.flatzinc.samples import MEANINGS, constraint_item, random_call, unbounded


def is_refuted(text, better_than=None):
    problem = fold(relax(parse_flatzinc(text, "in.fzn", better_than)))
    return mabsolve.solve(problem, "dom", conflict_limit=1000).status == "UNSATISFIABLE"


def planted_file(rng):
    """Return constraints that a solution satisfies, whose values are often far from every constant."""
    scale = rng.choice([1, 1, 3, 1000, 10**11])
    given = {name: rng.randint(-3, 3) * scale + rng.randint(-2, 2) for name in "xyz"}
    given |= {"k": rng.randint(-2, 2), "p": rng.randint(0, 1), "q": rng.randint(0, 1)}
    names = [name for name, (kinds, _) in MEANINGS.items() if "v" in kinds.lower()]
    names = [name for name in names if scale < 1000 or name != "int_pow"] + ["int_lin_le", "int_lin_eq"] * 6

    def value(arg):
        return list(map(value, arg)) if isinstance(arg, list) else given[arg] if isinstance(arg, str) else arg

    calls, count = [], rng.randint(2, 9)
    while len(calls) < count:
        name, args = random_call(rng, rng.choice(names), "xyzk", "pq")
        if name.startswith("int_lin") and rng.random() < 0.7:
            args[2] = sum(a * b for a, b in zip(args[0], value(args[1]), strict=True)) + rng.randint(-1, 1)
        if MEANINGS[name][1](*map(value, args)):
            calls.append((name, args))
    text = "var int: x; var int: y; var int: z; var -2..2: k; var bool: p; var bool: q;"
    return text + "".join(map(constraint_item, calls)), given


@pytest.mark.parametrize("seed", range(4))
def test_a_model_with_a_solution_is_never_refuted(seed):
    rng = random.Random(seed)
    for _ in range(150):
        text, given = planted_file(rng)
        name, (goal, worse) = rng.choice("xk"), rng.choice([("minimize", 1), ("maximize", -1)])
        assert not is_refuted(f"{text} solve {goal} {name};", given[name] + worse), (text, given)


@pytest.mark.parametrize(
    ("constraints", "goal", "best"),
    [
        ("int_le(k,x)", "maximize k", 5),
        ("int_le(k,x); int_times(k,k,S); int_le(S,20)", "maximize k", 4),
        ("int_times(x,y,P); int_le(k,P); int_mod(k,3,0)", "maximize k", 3),
        ("set_in(x,-infinity..0 union {7}); int_ne(x,7); int_lt(x,y)", "maximize x", 0),
        ("int_lin_le([-1,1],[x,y],-3); int_lin_eq([1,-1,-1],[x,y,d],0)", "minimize d", 3),
        ("int_lin_le([1,1],[x,y],4); int_lin_le([1,-1],[x,y],2); int_lin_eq([3,2,-1],[x,y,d],0)",
         "maximize d", 11),
    ],
)  # fmt: skip
def test_the_optimum_is_proven_and_no_other_cost(constraints, goal, best):
    text = unbounded(constraints, goal)
    assert is_refuted(text, best)
    assert not is_refuted(text, best + (1 if goal.startswith("min") else -1))


@pytest.mark.parametrize("extra", [0, 1])
def test_a_comparison_with_a_distant_constant_is_dropped(extra):
    far = FARTHEST_EDGE - 1 + extra
    text = unbounded(f"int_le_reif(x,{far},true); int_le_reif(x,{far},false)")
    assert is_refuted(text) == (not extra)


@pytest.mark.parametrize(("budget", "refuted"), [(4, True), (3, False)])
def test_elimination_stops_at_its_budget(budget, refuted, monkeypatch):
    monkeypatch.setattr(elimination, "MOST_TERMS", budget)
    assert is_refuted(unbounded("int_lt(x,y); int_lt(y,x)")) == refuted
