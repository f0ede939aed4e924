import json
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import mabsolve
from mabsolve import cli
from mabsolve.bandit import resolve
from mabsolve.minizinc import exploration
from mabsolve.minizinc.program import main
from mabsolve.minizinc.strategy import strategy_for
from tests.formats.flatzinc.samples import SAMPLE, problem_of

END, COMPLETE, UNKNOWN = "----------", "==========", "=====UNKNOWN====="
UNPROVEN = "% nothing is proven, since some variable has no bounds"
X = "var 1..3: x :: output_var;"


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *flags):
        (tmp_path / "in.fzn").write_text(text)
        assert main([*flags, str(tmp_path / "in.fzn")]) == 0
        return capsys.readouterr().out.splitlines()

    return run


def shown(*values):
    return [line for value in values for line in (f"x = {value};", END)]


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        ("", shown(3)),
        ("-p 8 -r 18446744073709551615 -t 60000", shown(3)),
        ("-a", [*shown(3, 2, 1), COMPLETE]),
        ("-n 2", shown(3, 2)),
        ("-n 0", [*shown(3, 2, 1), COMPLETE]),
        ("--strategy dom", shown(1)),
    ],
)
def test_flags_of_a_satisfaction_problem(flags, lines, run):
    assert run(X + "solve :: int_search([x], input_order, indomain_max) satisfy;", *flags.split()) == lines


@pytest.mark.parametrize(
    ("flags", "lines"),
    [
        ("", [*shown(2), COMPLETE]),
        ("-i", [*shown(1, 2), COMPLETE]),
        ("-a", [*shown(1, 2), COMPLETE]),
        ("-n 1", shown(1)),
    ],
)
def test_flags_of_an_optimisation(flags, lines, run):
    text = """var 1..2: x :: output_var; var 1..2: y; constraint int_le(y, x);
        solve :: int_search([x], input_order, indomain_min) maximize y;"""
    assert run(text, *flags.split()) == lines


def test_no_solution_and_statistics(run):
    lines = run(X + "constraint int_lt(x, 1); solve satisfy;", "-s")
    assert lines[:2] == ["=====UNSATISFIABLE=====", "%%%mzn-stat: nSolutions=0"]
    assert lines[-1] == "%%%mzn-stat-end"
    assert "%%%mzn-stat: objective=4" in run(SAMPLE, "-s", "-f")


def test_the_time_limit_holds_while_reading(run):
    assert run(X + "constraint int_le(1, x);\n" * 100_000 + "solve satisfy;", "-t", "1") == [UNKNOWN]


@pytest.mark.parametrize("spare", [exploration.MOST_REPEATS + 1, exploration.MOST_REPEATS + 2, 10**9])
@pytest.mark.parametrize("note", [":: output_var", ""])
def test_each_output_is_printed_once(spare, note, run):
    text = f"""var 1..3: x {note}; var 1..{spare}: y; constraint int_lin_le([1,-1], [x,y], 5);
        solve :: int_search([x], input_order, indomain_min) satisfy;"""
    assert run(text, "-a") == [*(shown(1, 2, 3) if note else [END]), COMPLETE]


def test_unbounded_variables(run):
    text = "var int: x :: output_var; constraint int_le(7, x);"
    assert run(text + "solve minimize x;") == [*shown(7), COMPLETE]
    assert run(text + "solve maximize x;")[1:] == [END, UNPROVEN]
    assert run(text + "constraint int_div(x, 9999999999, 2); solve satisfy;") == shown(19999999998)


def test_the_annotation_is_alone_or_one_more_arm():
    problem, chosen = problem_of(SAMPLE), resolve("mab-chs")
    assert strategy_for(problem, None, free=False).arm_names == ("annotation",)
    free = strategy_for(problem, chosen, free=True).arm_names
    assert free == (*(f"free/{name}" for name in chosen.arm_names), "annotation")
    assert strategy_for(problem, chosen, free=False) is chosen
    assert strategy_for(problem_of(X + "solve satisfy;"), None, free=False).arm_names == resolve().arm_names


@pytest.mark.parametrize("name", mabsolve.bandit.STRATEGIES)
def test_every_strategy_takes_a_free_search(name, run):
    assert run(SAMPLE, "-f", "--strategy", name)[-3:] == [
        "x = array2d(0..1, -1..0, [5, 1, 7, 4]);",
        END,
        COMPLETE,
    ]


def test_bad_input_is_one_line(tmp_path, capsys):
    (tmp_path / "in.fzn").write_text("var float: f; solve satisfy;")
    assert main([str(tmp_path / "in.fzn")]) == 2
    assert capsys.readouterr().err.endswith("in.fzn:1: floats are not supported: f\n")
    assert main(["--strategy", "nothing", str(tmp_path / "in.fzn")]) == 2
    assert "unknown strategy" in capsys.readouterr().err


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGXCPU])
def test_sigterm_prints_the_best_solution(number, tmp_path):
    # The strategy says when it has a solution, and from then on takes its time.
    (tmp_path / "slow.py").write_text(
        "import sys, time\n"
        "from mabsolve.heuristics import Selector\n"
        "class Slow(Selector):\n"
        "    def select(self):\n"
        "        if self.context.incumbent_value(0) is not None:\n"
        "            print('found', file=sys.stderr, flush=True)\n"
        "            time.sleep(0.01)\n"
        "        return min(self.context.candidate_variables())\n"
        "slow = Slow()\n"
    )
    text = "var 1..2: x :: output_var; var 1..2: y; array [1..999] of var bool: b;"
    text += "constraint int_le(y, x); constraint array_bool_xor(b); solve maximize y;"
    (tmp_path / "in.fzn").write_text(text)
    command = [
        sys.executable,
        "-m",
        "mabsolve.minizinc",
        "--strategy",
        f"{tmp_path}/slow.py:slow",
        tmp_path / "in.fzn",
    ]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=Path(mabsolve.__file__).parents[1], **pipes) as process:
        assert process.stderr.readline() == "found\n"
        process.send_signal(number)
        lines = process.communicate(timeout=60)[0].splitlines()
    assert (process.returncode, lines) == (0, shown(1))


def test_the_configuration_goes_into_a_given_folder(tmp_path):
    assert cli.main(["minizinc", str(tmp_path / "new")]) == 0
    settings = json.loads((tmp_path / "new" / "mabsolve.msc").read_text())
    assert Path(settings["mznlib"], "redefinitions.mzn").is_file()


def test_minizinc_runs_the_python_of_a_virtual_environment(minizinc, tmp_path, monkeypatch):
    (tmp_path / "base").write_text('#!/bin/sh\necho "% $0"\n')
    (tmp_path / "base").chmod(0o755)
    (tmp_path / "a link").symlink_to(tmp_path / "base")
    monkeypatch.setattr(sys, "executable", str(tmp_path / "a link"))
    assert cli.main(["minizinc"]) == 0
    assert "/a link" in minizinc("var 1..2: x;", "--solver", "mabsolve")


def test_minizinc_runs_the_example_of_the_manual(minizinc):
    manual = (Path(__file__).parents[2] / "docs" / "minizinc.md").read_text(encoding="utf-8")
    model = manual.split("```minizinc\n")[1].split("```")[0]
    flags = ["--solver", "mabsolve", "-f", "-p", "2", "-r", "5", "-t", "60000", "--strategy", "mab-chs"]
    assert minizinc(model, *flags) == f"mark = [0, 1, 4, 9, 11];\n{END}\n{COMPLETE}\n"
