import gzip
import random
import re
import tracemalloc

import pytest

import mabsolve
from mabsolve import InputError, UnsupportedError
from mabsolve.experiments.campaigns.instances import collect_instances
from mabsolve.formats.flatzinc import items
from mabsolve.formats.flatzinc.values import annotations
from mabsolve.model import limits
from tests.formats.flatzinc.samples import SAMPLE, problem_of, solutions_of
from tests.formats.fuzz import SMALL_LIMITS, exercise
from tests.formats.test_mutations import mutated


@pytest.mark.parametrize(
    "data",
    [
        SAMPLE.replace("\n", "\r\n").encode("utf-8-sig"),
        SAMPLE.replace("\n", "\r").encode("utf-16"),
        gzip.compress(SAMPLE.encode()),
        SAMPLE.replace("int: x);", 'int: x:: a:: b(c(1), ")")) :: d;').encode(),
        SAMPLE.replace("{1,3,5}", "1..1 union {} union {3,5}").encode(),
        re.sub(r"([][(),{}=]|\.\.)", r" \1\t", SAMPLE).encode(),
        SAMPLE.replace("[a,b,7,c]", "[a, % first\n b, /* ; */ 0x7, c,]")
        .replace("(a,odd)", "(x[1],odd)")
        .encode(),
    ],
)
def test_forms_of_one_file(data, tmp_path, monkeypatch):
    monkeypatch.setattr(items, "CHUNK", 50)
    (tmp_path / "any").write_bytes(data)
    problem, plain = mabsolve.read(tmp_path / "any"), problem_of(SAMPLE)
    assert repr((problem.constraints, problem.outputs)) == repr((plain.constraints, plain.outputs))


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("var 1..9: y; var 3..4: x :: output_var = y;", [3, 4]),
        ("var 1..9: x :: output_var = 0o10;", [8]),
        ("var 1..9: x :: output_var = 10;", []),
        ("var 1..0: y; var bool: x :: output_var;", []),
        ("var 1..9: x :: output_var; array [1..2] of var 8..20: a = [x, 8];", [8, 9]),
        ("array [1..2] of var 1..2: a; var int: x :: output_var = a[2];", [1, 2]),
    ],
)
def test_what_a_declaration_says_holds(text, values):
    assert solutions_of(text + "solve satisfy;", "x") == ([(value,) for value in values], True)


@pytest.mark.parametrize(
    ("item", "error", "message"),
    [
        ("var float: f;", UnsupportedError, "floats are not supported: f"),
        ("var 0.0..1.5: f;", UnsupportedError, "floats are not supported: '0.0', in the type of f"),
        ("constraint int2float(x,x);", UnsupportedError, "'int2float' is not supported: floats"),
        ("var set of 1..3: s;", UnsupportedError, "s is a set variable"),
        ("constraint gecode_sort([x]);", UnsupportedError, "'gecode_sort' is not supported"),
        ("int: n = 9223372036854775808;", UnsupportedError, "does not fit in 64 bits"),
        ("constraint int_le(x,y);", InputError, "'y' is not declared"),
        ("constraint int_le(x);", InputError, "int_le takes 2 arguments, not 1"),
        ("constraint int_le(x,1 2);", InputError, "expected a value, but found '1 2'"),
        ("constraint bool_not(x,true);", InputError, "argument 1 of bool_not must be a Boolean"),
        ("constraint int_lin_le([1,2],[x],3);", InputError, "2 coefficients for 1 terms"),
        ("constraint fzn_disjunctive([x],[1,2]);", InputError, "fzn_disjunctive: its arrays must have one"),
        (
            "constraint int_le(x,1) constraint int_le(x,2);",
            InputError,
            "expected ';', but found 'constraint'",
        ),
        ("predicate p(int: a :: b(c);", InputError, "no closing ')'"),
        ("predicate p(int: a) constraint int_le(x,2);", InputError, "expected ';', but found 'constraint'"),
        ("constraint set_in(x,1..2 union x);", InputError, "expected a range or a set beside 'union'"),
        ("var bool: x;", InputError, "x is declared twice"),
        ("array [1..2] of int: a = [1];", InputError, "has 1 items"),
        ("array [0..1] of int: a = [1,2];", InputError, "must be 1..n"),
        ("array [1..1] of var int: a :: output_array([1..2]) = [x];", InputError, "span the 1 items"),
        ("constraint x > 1;", InputError, "minizinc --solver mabsolve"),
    ],
)
def test_an_error_names_its_line_and_cause(item, error, message):
    with pytest.raises(error, match=rf"^in\.fzn:4: .*{re.escape(message)}") as caught:
        problem_of(f"% a comment\nvar 1..3:\nx;\n{item}\nsolve satisfy;\n")
    assert type(caught.value) is error


def test_a_truncated_or_doubled_file_is_refused():
    for end in range(5, len(SAMPLE) - 1):
        with pytest.raises(InputError, match="truncated"):
            problem_of(SAMPLE[:end])
    with pytest.raises(InputError, match="after the solve item"):
        problem_of(SAMPLE * 2)


@pytest.mark.parametrize(
    ("name", "size"), [("MAX_VARIABLES", 2), ("MAX_CONSTRAINTS", 3), ("MAX_TERMS", 6), ("MAX_TABLE_CELLS", 3)]
)
def test_limits(name, size, monkeypatch):
    text = "var 1..3: x; var 1..3: y;" + "constraint int_le(x,y);" * 3 + "solve satisfy;"
    monkeypatch.setattr(limits, name, size)
    problem_of(text)
    monkeypatch.setattr(limits, name, size - 1)
    with pytest.raises(UnsupportedError, match=rf"^in\.fzn.*limit of {size - 1}"):
        problem_of(text)


@pytest.mark.parametrize(
    "item",
    [
        "solve :: {} satisfy;",
        "var bool: b :: {}; solve satisfy;",
        "predicate p(int: n :: {}); solve satisfy;",
    ],
)
def test_annotations_nest_up_to_a_limit(item):
    problem_of(item.format(f"{'a(' * 100}1{')' * 100}"))
    with pytest.raises(UnsupportedError, match="nested"):
        problem_of(item.format(f"{'a(' * 101}1{')' * 101}"))


def test_nesting_is_refused_before_the_rest_of_the_item_is_read():
    text = ":: " + "a([ " * 1_000_000
    tracemalloc.start()
    try:
        with pytest.raises(UnsupportedError, match="nested"):
            annotations(text)
        assert tracemalloc.get_traced_memory()[1] < len(text) // 4
    finally:
        tracemalloc.stop()


def test_damaged_files_are_read_or_refused(tmp_path, monkeypatch):
    for name, value in SMALL_LIMITS.items():
        monkeypatch.setattr(limits, name, value)
    rng = random.Random(0)
    for _ in range(600):
        exercise(mutated(rng, SAMPLE.encode()), tmp_path / "input")


def test_a_campaign_finds_the_files_in_a_folder(tmp_path):
    for name in ("a.fzn", "b.fzn.gz", "c.mzn"):
        (tmp_path / name).write_text(SAMPLE)
    assert [instance.name for instance in collect_instances(tmp_path)] == ["a", "b"]
