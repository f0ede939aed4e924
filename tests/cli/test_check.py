import pytest

from mabsolve.cli import main
from tests.formats.samples import instance


@pytest.mark.parametrize(
    ("values", "code", "out", "err"),
    [
        ("0 1 2 3", 0, "VALID: cost 3\n", ""),
        ("0 1x2 3", 1, "INVALID: in.xml:3: allDifferent is violated by x[0] = 0, x[1] = 1, x[2] = 1\n", ""),
        ("0 1", 2, "", "out.txt:2: the list has 4 variables, but there are 2 values"),
    ],
)
def test_exit_code_and_message(values, code, out, err, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.xml").write_text(
        instance("<allDifferent> x[] </allDifferent>", objectives="<minimize> y </minimize>")
    )
    (tmp_path / "out.txt").write_text(
        f"s SATISFIABLE\nv <instantiation><list> x[] y </list><values> {values} </values></instantiation>\n"
    )
    assert main(["check", "in.xml", "out.txt"]) == code
    printed = capsys.readouterr()
    assert printed.out == out
    assert err in printed.err and printed.err.count("\n") == bool(err)


def test_standard_input_serves_only_one_file(capsys):
    assert main(["check", "-", "-"]) == 2
    assert "only one" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "out"),
    [
        ('{"status": 9007199254740993.0}', "VALID: cost 9007199254740993"),
        ('{"solution": {"status": 3.0}, "objective": 3.0}', "VALID: cost 3"),
        ('{"solution": {"status": 3.0}, "objective": 3.5}', "INVALID: the cost is 3, but '3.5' is claimed"),
        ('{"status": 3.5}', "INVALID: status = '3.5' is outside the variable's domain"),
        ('{"status": null}', "INVALID: status = 'null' is outside the variable's domain"),
    ],
)
def test_json_may_hold_whole_floats(text, out, tmp_path, capsys):
    variables = '<var id="status"> 3 9007199254740993 </var>'
    (tmp_path / "in.xml").write_text(instance("", variables, "<minimize> status </minimize>"))
    (tmp_path / "out.json").write_text(text)
    main(["check", str(tmp_path / "in.xml"), str(tmp_path / "out.json")])
    assert capsys.readouterr().out == out + "\n"
