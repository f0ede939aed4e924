import os
import subprocess
import sys

from mabsolve.cli import main
from tests.cli.test_solve import PERMUTATIONS, instance


def explain(tmp_path, capsys, text, *options):
    (tmp_path / "p.xml").write_text(text)
    code = main(["explain", str(tmp_path / "p.xml"), *options])
    return code, capsys.readouterr().out.replace(f"{tmp_path}{os.sep}", "").splitlines()


def test_the_culprits_are_given_by_line(tmp_path, capsys):
    constraints = """
<allDifferent> x[] </allDifferent>
<intension> lt(x[0],x[1]) </intension>
<sum><list> x[] </list><condition> (le,2) </condition></sum>"""
    assert explain(tmp_path, capsys, instance(constraints)) == (
        0,
        [
            "These 2 constraints cannot all hold:",
            "  p.xml:4: allDifferent on x[0], x[1], x[2]",
            "  p.xml:6: sum x[0] + x[1] + x[2] <= 2",
        ],
    )


def test_without_a_refutation_it_exits_with_1(tmp_path, capsys):
    assert explain(tmp_path, capsys, PERMUTATIONS) == (1, ["The problem has a solution."])
    assert explain(tmp_path, capsys, PERMUTATIONS, "--time-limit", "0") == (
        1,
        ["Search ended before it could tell."],
    )


def test_a_letter_that_the_output_cannot_encode_is_escaped(tmp_path):
    text = 'var 0..9: x; constraint int_lt(x, 0) :: mzn_constraint_name("café"); solve satisfy;'
    (tmp_path / "m.fzn").write_text(text, encoding="utf-8")
    command = [sys.executable, "-m", "mabsolve", "explain", tmp_path / "m.fzn"]
    printed = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert rb"caf\xe9" in printed
