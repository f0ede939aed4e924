import pytest

import mabsolve
from mabsolve.formats.reading import parse

PATH = 'mzn_path("/home/a b/m.mzn|4|31|4|82|ca|forall;/home/a b/m.mzn|4|38|4|38|i={};std/x.mzn|1|1|1|1|j=7;")'


def problem_of(*notes):
    items = [f"constraint int_le(x, {k + 1}) {each};" for k, each in enumerate(notes)]
    return parse(["\n".join(["var 0..9: x;", *items, "solve satisfy;"])], "m.fzn")


@pytest.mark.parametrize(
    ("notes", "group", "place"),
    [
        (
            r':: mzn_constraint_name("low; \"ones\" % (a)")',
            'low; "ones" % (a)',
            'low; "ones" % (a) (m.fzn:2)',
        ),
        (f":: {PATH.format(1)}", "m.mzn:4", "m.mzn:4 (i=1)"),
        (f':: mzn_constraint_name("cap") :: {PATH.format(2)}', "cap", "cap (m.mzn:4, i=2)"),
        (r':: mzn_path("C:\\models\\m.mzn|3|1|3|9|ca|f;")', "m.mzn:3", "m.mzn:3"),
        (':: mzn_constraint_name("a\x1b[2J\\nb")', r"a\x1b[2J b", r"a\x1b[2J b (m.fzn:2)"),
        (':: mzn_constraint_name("") :: mzn_path("nonsense") :: other("text")', None, "m.fzn:2"),
        (":: mzn_constraint_name(3) :: mzn_path([]) :: mzn_path", None, "m.fzn:2"),
    ],
)
def test_a_constraint_has_the_name_and_the_line_of_its_model(notes, group, place):
    problem = problem_of(notes)
    assert (problem.groups.get(0), problem.place(0)) == (group, place)


def test_a_compiled_model_is_explained_in_its_own_terms():
    text = f"""var 0..9: x; var 0..9: y;
        constraint int_le(x, 2) :: {PATH.format(1)};
        constraint int_le(y, 2) :: {PATH.format(2)};
        constraint int_lin_le([-1, -1], [x, y], -5) :: mzn_constraint_name("enough"); solve satisfy;"""
    problem = parse([text], "m.fzn")
    assert list(map(len, mabsolve.explain(problem).groups.values())) == [2, 1]
    assert list(mabsolve.explain(problem, hard="m.mzn:4").groups) == ["enough"]
