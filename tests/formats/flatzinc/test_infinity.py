from itertools import product

import pytest

from mabsolve import UnsupportedError
from tests.formats.flatzinc.samples import problem_of, solutions_of

START = "var 1..3: x :: output_var; var 1..3: y :: output_var;"


@pytest.mark.parametrize(
    ("constraint", "holds"),
    [
        ("set_in(x, 2..infinity)", lambda x, y: x >= 2),
        ("set_in(x, -infinity .. +infinity)", lambda x, y: True),
        ("set_in_reif(x, -infinity..1 union {} union 3..infinity, false)", lambda x, y: x == 2),
        ("fzn_among(1, [x,y], 2..infinity)", lambda x, y: (x >= 2) != (y >= 2)),
        ("fzn_among(2, [x,infinity], -infinity..1 union 99..infinity)", lambda x, y: x == 1),
        ("fzn_alldifferent_except([x,y], -infinity..2)", lambda x, y: (x, y) != (3, 3)),
        ("fzn_alldifferent_except([x,y], 2..1025)", lambda x, y: (x, y) != (1, 1)),
        ("fzn_alldifferent_except([x,y], 2..1026)", lambda x, y: (x, y) != (1, 1)),
        ("mabsolve_mdd([x,y], [1,2], [2..infinity, -infinity..1], [2,0])", lambda x, y: x >= 2 > y),
        ("mabsolve_mdd([x,y], [1,1,2], [2..1025, {1}, {1,3}], [2,3,0])", lambda x, y: x >= 2 != y),
        ("mabsolve_mdd([x,y], [1,1,2], [2..1026, {1}, {1,3}], [2,3,0])", lambda x, y: x >= 2 != y),
        ("mabsolve_regular([x,y], 1..2, [1,2,2,2], 1, 2..infinity)", lambda x, y: max(x, y) == 2),
        ("mabsolve_table([x,y], [1,infinity,2,2])", lambda x, y: x == y == 2),
        ("array_int_element(x, [3,infinity,-infinity], y)", lambda x, y: (x, y) == (1, 3)),
        ("array_int_minimum(y, [x,infinity])", lambda x, y: x == y),
        ("int_max(x, -infinity, y)", lambda x, y: x == y),
        ("int_max(x, infinity, y)", lambda x, y: False),
        ("int_lt(x, infinity)", lambda x, y: True),
        ("int_lin_le([1000,1000], [x,y], infinity)", lambda x, y: True),
        ("int_lin_le_reif([-1000,1], [x,y], -infinity, false)", lambda x, y: True),
        ("fzn_count_eq([x,y], infinity, 0)", lambda x, y: True),
        ("fzn_count_geq([x,y], 1, infinity)", lambda x, y: True),
        ("fzn_lex_less_int([x,y], [2,infinity])", lambda x, y: x <= 2),
        ("fzn_global_cardinality_low_up([x,y], [1,2], [-infinity,1], [0,infinity])",
         lambda x, y: min(x, y) == 2),
        ("fzn_cumulative([x,y], [5,5], [700,700], infinity)", lambda x, y: True),
        ("fzn_bin_packing(infinity, [x,y], [700,700])", lambda x, y: True),
        ("mabsolve_bin_packing_capa([infinity,1], 1, [x,y], [700,700])", lambda x, y: x == y == 1),
    ],
)  # fmt: skip
def test_infinity_is_beyond_every_value(constraint, holds):
    expected = [pair for pair in product((1, 2, 3), repeat=2) if holds(*pair)]
    assert solutions_of(f"{START} constraint {constraint}; solve satisfy;", "xy") == (expected, True)


@pytest.mark.parametrize(
    "declaration",
    [
        "var 2..infinity: x :: output_var;",
        "var int: y; var 2..infinity: x :: output_var = y;",
        "var int: x :: output_var; array [1..2] of var 2..infinity: a = [x,7];",
        "set of int: s = 2..infinity; var s: x :: output_var;",
    ],
)
def test_a_type_without_an_end_gives_one_bound(declaration):
    assert solutions_of(declaration + "constraint int_le(x,3); solve satisfy;", "x") == ([(2,), (3,)], True)
    assert problem_of(declaration + "solve satisfy;").has_invented_bounds


@pytest.mark.parametrize(
    ("items", "message"),
    [
        ("constraint int_plus(x,infinity,y); solve satisfy;", "argument 2 of int_plus"),
        ("constraint int_lin_le([infinity],[x],1); solve satisfy;", "argument 1 of int_lin_le"),
        ("constraint fzn_cumulative([x],[infinity],[1],1); solve satisfy;", "argument 2 of fzn_cumulative"),
        ("var int: z :: output_var = infinity; solve satisfy;", "the output z"),
        ("solve minimize -infinity;", "the objective"),
    ],
)
def test_nothing_is_computed_from_infinity(items, message):
    with pytest.raises(UnsupportedError, match=rf"^in\.fzn:1: {message} must be finite"):
        problem_of(START + items)
