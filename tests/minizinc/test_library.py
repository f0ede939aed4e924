"""Each mapped global against Gecode on MiniZinc's own decomposition."""

import re
import subprocess
from pathlib import Path

import pytest

from mabsolve.formats.flatzinc.globals import GLOBALS
from mabsolve.minizinc.configuration import LIBRARY
from mabsolve.minizinc.program import main
from tests.formats.flatzinc.samples import solutions_of
from tests.minizinc.cases import CASES, VARIABLES, names_in


def model_of(include, constraint):
    used = [VARIABLES[name] for name in names_in(constraint)]
    return f'include "{include}.mzn"; {" ".join(used)} constraint {constraint}; solve satisfy;'


def printed(text):
    *solutions, end = text.replace(" ", "").split("-" * 10)
    assert end.strip() == "=" * 10
    return sorted(sorted(solution.split()) for solution in solutions)


@pytest.mark.parametrize(
    ("include", "predicate", "constraint", "count"), CASES, ids=[case[2] for case in CASES]
)
def test_a_global_has_the_solutions_of_its_decomposition(
    include, predicate, constraint, count, minizinc, capsys
):
    model = model_of(include, constraint)
    minizinc(model, "--solver", "gecode", "-G", "std", "-c")
    theirs = subprocess.run(["fzn-gecode", "-a", "model.fzn"], capture_output=True, text=True, check=True)
    minizinc(model, "--solver", "mabsolve", "-c")
    assert f"constraint {predicate}(" in Path("model.fzn").read_text()
    assert main(["-a", "model.fzn"]) == 0
    expected = sorted(map(list, set(map(tuple, printed(theirs.stdout)))))
    assert printed(capsys.readouterr().out) == expected
    assert len(expected) == count


def test_the_deprecated_form_of_regular_has_a_body(minizinc):
    model = model_of("regular", "fzn_regular([m], 1, 0..1, array2d(1..1, 0..1, [1, 1]), 1, {1})")
    assert printed(minizinc(model, "--solver", "mabsolve", "-a")) == [["m=0;"], ["m=1;"]]


def test_every_declared_predicate_is_read_and_tested():
    text = "".join(path.read_text() for path in LIBRARY.glob("*.mzn"))
    declared = set(re.findall(r"predicate ((?:fzn|mabsolve)_\w+)\([^)]*\);", text))
    assert declared == set(GLOBALS) <= {predicate for _, predicate, *_ in CASES}


def test_sets_options_and_reified_globals_go_through_minizinc(minizinc):
    model = """include "globals.mzn"; var set of {1, 2, 4}: s; array[0..1] of var 1..3: x; var opt 1..2: o;
        constraint card(s) = 2 /\\ x[0] in s /\\ (all_different(x) -> absent(o));
        constraint [|{1, 2}, {2, 4}|{1, 4}, s|][x[0], x[1]] != s;
        solve :: set_search([s], input_order, indomain_min) satisfy;"""
    ours = printed(minizinc(model, "--solver", "mabsolve", "-a").replace("1..2", "{1,2}"))
    theirs = printed(minizinc(model, "--solver", "gecode", "-G", "std", "-a").replace("1..2", "{1,2}"))
    assert ours == theirs != []


@pytest.mark.parametrize(
    ("constraint", "values"),
    [
        ("fzn_among(1, [x], 2..1025)", [2, 3]),
        ("fzn_among(1, [x], 2..1026)", [2, 3]),
        ("fzn_value_precede_chain_int([2,2], [x])", [1, 3]),
        ("fzn_lex_less_int([], [x])", [1, 2, 3]),
        ("fzn_lex_less_int([], [])", []),
        ("mabsolve_circuit([x], 1)", []),
        ("mabsolve_circuit([], 1)", [1, 2, 3]),
        ("mabsolve_subcircuit([x], 2)", [2]),
        ("mabsolve_inverse([x], 1, [1,1], 1)", []),
        ("mabsolve_regular([], 1..1, [1], 1, {1})", [1, 2, 3]),
        ("mabsolve_table([x], [])", []),
    ],
)
def test_edge_cases(constraint, values):
    text = f"var 1..3: x :: output_var; constraint {constraint}; solve satisfy;"
    assert solutions_of(text, "x") == ([(value,) for value in values], True)
