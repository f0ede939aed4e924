import pytest

from mabsolve.formats.reading import parse
from mabsolve.model import NoOverlap
from tests.formats.flatzinc.samples import solutions_of

MODEL = """var 0..2: time :: output_var; var 0..2: own :: output_var; var bool: p :: output_var; var bool: q;
    var bool: same; constraint {}; constraint {};
    constraint mabsolve_disjunctive_opt([own, 1], [p, true], [1, 1]); solve satisfy;"""
EQUAL, IMPLIED = "int_eq_reif(own, time, same)", "bool_clause([same], [p])"


@pytest.mark.parametrize(
    ("equation", "clause", "start", "count"),
    [
        (EQUAL, IMPLIED, "time", 9 + 2),
        ("int_lin_eq_reif([1, -1], [time, own], 0, same)", IMPLIED, "time", 9 + 2),
        (EQUAL, "bool_clause([q], [p]); constraint bool_clause([same], [q])", "time", 9 + 2),
        ("int_lin_eq_reif([1, -1], [time, own], 1, same)", IMPLIED, "own", 9 + 1),
        (EQUAL, "bool_clause([p], [same])", "own", 6 + 6),
        (EQUAL, "bool_clause([same, q], [p])", "own", 9 + 6),
    ],
)
def test_a_start_is_replaced_only_by_what_it_equals_when_its_task_is_present(equation, clause, start, count):
    text = MODEL.format(equation, clause)
    [machine] = [each for each in parse([text], "m.fzn").constraints if isinstance(each, NoOverlap)]
    assert machine.origins[0][0].name == start
    assert len(set(solutions_of(text, ["time", "own", "p"])[0])) == count
