import pytest

from mabsolve import UnsupportedError
from mabsolve.model import limits
from tests.formats.flatzinc.samples import problem_of

START = f"array [1..20] of int: a = {[1] * 20}; set of int: s = {{1,3,5}}; var 1..3: x;"


@pytest.mark.parametrize(
    ("name", "items", "size"),
    [
        ("MAX_TERMS", "constraint int_lin_le(a,a,99);" * 2, 82),
        ("MAX_TERMS", "constraint array_int_element(x,a,1);" * 2, 10),
        ("MAX_TERMS", "constraint mabsolve_table([x],a);" * 2, 8),
        ("MAX_TERMS", "constraint set_in(x,s);" * 2, 8),
        ("MAX_TERMS", "constraint mabsolve_mdd([x],[1],[1..1023],[0]);", 1026),
        ("MAX_TERMS", "constraint mabsolve_mdd([x],[1],[1..9999],[0]);", 1027),
        ("MAX_TERMS", "array [1..20] of int: b = a; array [1..20] of var int: c = b;", 40),
        ("MAX_TERMS", "array [1..20] of var s: b = a;", 60),
        ("MAX_VARIABLES", "var int: y = x; var int: z = 2;", 3),
        ("MAX_VARIABLES", "array [1..3] of var int: b :: output_array([1..3]) = [x,x,1];", 3),
        ("MAX_VARIABLES", "array [1..20] of var int: b :: output_array([1..20]) = a;", 21),
    ],
)
def test_constants_and_aliases_count(name, items, size, monkeypatch):
    text = f"{START} {items} solve satisfy;"
    monkeypatch.setattr(limits, name, size)
    problem_of(text)
    monkeypatch.setattr(limits, name, size - 1)
    with pytest.raises(UnsupportedError, match=rf"^in\.fzn:1: .*limit of {size - 1:,}"):
        problem_of(text)


def test_a_search_annotation_is_counted_as_it_is_expanded(monkeypatch):
    monkeypatch.setattr(limits, "MAX_TERMS", 99)
    with pytest.raises(UnsupportedError, match="limit of 99"):
        problem_of("array [1..50] of var bool: b; solve :: bool_search([b,b,unknown], a, a) satisfy;")
