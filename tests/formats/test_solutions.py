import json

import pytest

from mabsolve.formats import check_output, instantiation
from mabsolve.model import InputError
from tests.formats.samples import from_text, problem_of

VARIABLES = (
    '<array id="x" size="[2][2]"> 0..3 </array> <var id="s" type="symbolic"> on off </var>'
    '<array id="h" size="[3]"><domain for="h[0] h[2]"> 4 5 </domain></array>'
)
NAMED = {"x[0][0]": 1, "x[0][1]": 2, "x[1][0]": 2, "s": "off", "h[2]": 5}


@pytest.fixture
def problem():
    constraints = "<intension> eq(s,off) </intension>\n<allDifferent> x[0][] h[2] </allDifferent>"
    return problem_of(constraints, VARIABLES, '<maximize type="sum"> x[0][] x[1][0] </maximize>')


def solution(values, names="x[][] s h[]", attributes=""):
    return f"<instantiation {attributes}> <list> {names} </list> <values> {values} </values> </instantiation>"


def test_instantiation_names_no_cell_that_lacks_a_domain(problem):
    assert instantiation(problem, [1, 2, 3, 0, 1, 4, 5]) == (
        '<instantiation type="solution" cost="6"> <list> x[][] s h[0] h[2] </list>'
        " <values> 1 2 3 0 off 4 5 </values> </instantiation>"
    )


@pytest.mark.parametrize(
    "output",
    [
        solution("1 2x3 off 4 * 5"),
        solution("1 2x3 off 4 5"),
        "o 5\nv 1 2 2 * off * 5\n",
        json.dumps({"solution": NAMED, "objective": 5}),
        solution("1 2 2 * off *x2 5", attributes="cost='5'"),
        solution("5 off 2 2 1", "h[2] s x[1][0] x[0][1] x[0][0]"),
        "c <instantiation>\no 3\n\x1b[92mo 5\x1b[0m  0.71 ham=3\r\ns OPTIMUM FOUND\n"
        "v <instantiation id='sol1'>\nv <list> x[][] s h[] </list>\nc in between\n"
        "v <values> 1 2x3 off 4 * 5 </values>\nv </instantiation>\n",
    ],
)
def test_valid_outputs(problem, output):
    assert check_output(problem, output) is None


@pytest.mark.parametrize(
    ("output", "objection"),
    [
        (solution("2x4 off 4 5"), "file:4: allDifferent is violated by x[0][0] = 2, x[0][1] = 2, h[2] = 5"),
        (json.dumps({"solution": NAMED, "objective": 4}), "the cost is 5, but '4' is claimed"),
        (solution("1 2x3 on 4 5"), "file:3: intension"),
        (solution("1 2x3 1 4 5"), "s = '1' is outside"),
        (solution("1 2 2 9 off 4 5"), "x[1][1] = 9 is outside"),
        (solution("1 2 * 2 off 4 5"), "x[1][0] is given no value"),
        (solution("1 2x3 off", "x[][] s"), "h[2] is given no value"),
        (solution("1 2x3 off 4 5 3", "x[][] s h[] x[0][0]"), "x[0][0] is given two different values"),
        (solution("1 2x3 off 4 5", attributes='cost="6"'), "the cost is 5, but '6' is claimed"),
        ("o 5\no 7 0.1\nv " + solution("1 2x3 off 4 5"), "the cost is 5, but '7' is claimed"),
        (solution("2x4 off 4 5") + solution("1 2x3 off 4 5"), "solution 1: file:4"),
    ],
)
def test_invalid_outputs(problem, output, objection):
    assert check_output(problem, output).startswith(objection)


@pytest.mark.parametrize(
    ("output", "message"),
    [
        ("s UNSATISFIABLE\n", "output: there is no <instantiation> to check: the answer is 'UNSATISFIABLE'"),
        ("\n" + solution("1", "z"), "output:2: unknown variable 'z'"),
        ('{"solution": null}', "output: there is no solution to check"),
        ("v 1 2", "output:1: expected an <instantiation> or 7 values, not 2"),
        (solution("1 2"), "output:1: the list has 7 variables, but there are 2 values"),
        (solution("1 2")[:-20], "output:1: the file is truncated"),
    ],
)
def test_unreadable_outputs(problem, output, message):
    with pytest.raises(InputError) as raised:
        check_output(problem, output)
    assert str(raised.value).startswith(message)


def test_a_lexicographic_cost():
    problem = problem_of("", objectives='<minimize type="lex"> y x[0] </minimize>')
    line = instantiation(problem, [1, 0, 0, 2])
    assert check_output(problem, f"o 2 1\nv {line}") is None
    assert check_output(problem, f"o 2 0\nv {line}") == "the cost is 2 1, but '2 0' is claimed"


def test_the_model_of_a_sat_solver():
    problem = from_text("p cnf 2 2\n1 2 0\n-1 -2 0\n")
    assert check_output(problem, "s SATISFIABLE\nv 1\nv -2 0\n") is None
    assert check_output(problem, "v 1 2 0\n") == "file:3: clause is violated by x1 = 1, x2 = 1"
