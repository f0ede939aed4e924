import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import mabsolve
from mabsolve.bandit import STRATEGIES
from mabsolve.cli import main
from mabsolve.formats import check_output

ROOT = Path(__file__).parents[2]


def instance(constraints, objective="", size=3, domain="0..2"):
    return f"""<instance format="XCSP3" type="{"COP" if objective else "CSP"}">
<variables><array id="x" size="[{size}]"> {domain} </array></variables>
<constraints>{constraints}</constraints>{objective and f"<objectives>{objective}</objectives>"}</instance>"""


PERMUTATIONS = instance("<allDifferent> x[] </allDifferent>")
# Any ruler is found at once, and the shortest is far out of reach.
GAPS = " ".join(f"sub(x[{j}],x[{i}])" for j in range(16) for i in range(j))
RULER = instance(
    f"<ordered><list> x[] </list><operator> lt </operator></ordered><allDifferent> {GAPS} </allDifferent>",
    "<minimize> x[15] </minimize>",
    16,
    "0..300",
)


@pytest.fixture
def solve(tmp_path, capsys):
    def run(text, *options):
        run.path.write_text(text)
        code = main(["solve", str(run.path), *options])
        out, err = capsys.readouterr()
        return code, out.splitlines(), err

    run.path = tmp_path / "instance.xml"
    return run


def test_the_lines_of_the_competition(solve):
    code, lines, err = solve(PERMUTATIONS, "--strategy", "mab-chs")
    assert (code, err, lines[-2]) == (0, "", "s SATISFIABLE")
    assert all(line[:2] in ("c ", "s ", "v ") for line in lines)
    assert sum(" chs-0." in line for line in lines) == 9
    assert check_output(mabsolve.read(solve.path), "\n".join(lines)) is None


def test_all_solutions(solve):
    _, lines, _ = solve(PERMUTATIONS, "--all")
    assert lines[-2:] == ["s SATISFIABLE", "d FOUND SOLUTIONS 6"]
    assert len({line for line in lines if line.startswith("v ")}) == 6


def test_some_solutions(solve):
    _, lines, _ = solve(PERMUTATIONS, "--solutions", "4")
    assert lines[-2:] == ["d INCOMPLETE EXPLORATION", "d FOUND SOLUTIONS 4"]


def test_no_solution(solve):
    code, lines, _ = solve(instance("<allDifferent> x[] </allDifferent>", size=4))
    assert (code, lines[-1]) == (0, "s UNSATISFIABLE")


def test_an_optimum(solve):
    _, lines, _ = solve(
        instance("<allDifferent> x[] </allDifferent>", "<maximize> sub(x[0],x[2]) </maximize>")
    )
    assert [line for line in lines if line[0] in "os"][-2:] == ["o 2", "s OPTIMUM FOUND"]


def test_json_and_a_trace_hold_the_same_runs(solve, tmp_path):
    trace = tmp_path / "trace.jsonl"
    _, [line], _ = solve(RULER, "-s", "lexico", "--json", "--conflict-limit", "300", "--trace", str(trace))
    record = json.loads(line)
    assert (record["status"], record["conflicts"]) == ("SATISFIABLE", 300)
    assert record["objective"] == record["solution"]["x[15]"]
    assert [run._asdict() for run in mabsolve.read_trace(trace)] == record["runs"]


def test_a_trace_never_overwrites_the_instance(solve):
    code, _, err = solve(PERMUTATIONS, "--trace", str(solve.path))
    assert (code, solve.path.read_text()) == (2, PERMUTATIONS) and "overwrite" in err


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (instance("<allDifferent> x[] y </allDifferent>"), [], "instance.xml:3: "),
        (PERMUTATIONS, ["--strategy", "best"], "unknown strategy 'best'"),
        (PERMUTATIONS, ["--trace", os.devnull + "/trace"], "/trace"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(solve, text, options, message):
    code, lines, err = solve(text, *options)
    assert code == 2 and message in err and err.count("\n") == 1
    assert not any(line.startswith("s ") for line in lines)


@pytest.mark.parametrize("options", [[], ["--all"], ["--workers", "2"], ["--json"]])
@pytest.mark.parametrize(
    "text",
    [
        instance("<stretch><list> x[] </list></stretch>"),
        instance("<intension> eq(mul(x[0],x[1],x[2]),7) </intension>", domain="0..1000000000"),
        "var 1..2: x;\n\nvar float: y;\nsolve satisfy;",
    ],
    ids=["read", "lowered", "flatzinc"],
)
def test_an_unsupported_instance_gets_its_s_line_and_exit_2(solve, text, options):
    code, lines, err = solve(text, *options)
    assert code == 2 and "xml:3: " in err and err.count("\n") == 1
    if "--json" in options:
        assert [json.loads(line)["status"] for line in lines] == ["UNSUPPORTED"]
    else:
        assert [line for line in lines if line[0] != "c"] == ["s UNSUPPORTED"]


@pytest.mark.parametrize("option", ["--time-limit=-1", "--time-limit=nan", "--solutions=0", "--seed=x"])
def test_a_bad_option_is_named(option, capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["solve", "file.xml", option])
    assert option.split("=")[0] in capsys.readouterr().err


def test_strategies_are_listed_by_name(capsys):
    assert main(["strategies"]) == 0
    lines = capsys.readouterr().out.splitlines()
    names = [line.split()[0] for line in lines if line.startswith(" ")]
    assert lines[0] == "The default:" and names[:3] == ["auto", "mab-chs", "mab-vh"]
    assert sorted([*names, "auto-rotation", "auto-random", "auto-single", "auto-equal-work"]) == sorted(
        STRATEGIES
    )


def command(*words, **options):
    return subprocess.Popen([sys.executable, *words], cwd=ROOT, stdout=subprocess.PIPE, text=True, **options)


@pytest.mark.skipif(os.name == "nt", reason="it has no such signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGXCPU"])
def test_a_signal_prints_the_best_solution(tmp_path, name):
    (tmp_path / "ruler.xml").write_text(RULER)
    with command("-m", "mabsolve", "solve", tmp_path / "ruler.xml", "--time-limit", "60") as process:
        lines = [next(line for line in process.stdout if line.startswith("o "))]
        process.send_signal(signal.Signals[name])
        lines += process.stdout
    cost = [line for line in lines if line.startswith("o ")][-1].split()[1]
    assert (process.returncode, lines[-2]) == (0, "s SATISFIABLE\n")
    assert f'cost="{cost}"' in lines[-1]


def test_a_platform_may_lack_a_signal(solve, monkeypatch):
    monkeypatch.delattr(signal, "SIGXCPU", raising=False)
    assert "s SATISFIABLE" in solve(PERMUTATIONS)[1]


def test_the_time_limit_covers_reading_without_setitimer(tmp_path):
    (tmp_path / "slow.py").write_text("while True: pass")
    script = "import signal, sys, mabsolve.cli as c; vars(signal).pop('setitimer', 0); sys.exit(c.main())"
    words = "solve", "examples/langford.xml", "--strategy", f"{tmp_path / 'slow.py'}:x", "--time-limit", "0.5"
    with command("-c", script, *words) as process:
        assert process.stdout.read().startswith("c stopped while reading")
    assert process.returncode == 0


def test_the_time_limit_covers_reading():
    with command("-m", "mabsolve", "solve", "-", "--time-limit", "1", stdin=subprocess.PIPE) as process:
        assert (
            process.stdout.read()
            == "c stopped while reading\nc 0 runs, 0 decisions, 0 conflicts, 0.00 s\ns UNKNOWN\n"
        )
    assert process.returncode == 0


def test_a_solve_loads_no_heavy_library():
    script = "import sys, mabsolve.cli as c; c.main(['solve', 'examples/langford.xml']); print(*sys.modules)"
    with command("-c", script) as process:
        loaded = set(process.stdout.read().splitlines()[-1].split())
    assert "numpy" in loaded and not loaded & {"scipy", "matplotlib", "rich"}


@pytest.mark.parametrize("edge", ["2 2", "2 3"])
def test_a_loop_in_a_graph_is_named(tmp_path, capsys, edge):
    path = tmp_path / "graph.col"
    path.write_text(f"p edge 3 2\ne 1 2\ne {edge}\n")
    assert main(["solve", str(path), "--colours", "3"]) == 0
    output = capsys.readouterr().out
    assert (f"c {path}:3: vertex 2 has a loop" in output) == ("s UNSATISFIABLE" in output) == (edge == "2 2")


def test_a_strategy_from_a_file(solve, tmp_path):
    mine = tmp_path / "mine.py"
    mine.write_text("from mabsolve.heuristics import CHS\nprint('noise')\nstrategy = CHS(0.25)")
    code, (line,), _ = solve(PERMUTATIONS, "-s", f"{mine}:strategy", "--json")
    assert code == 0 and "alpha0=0.25" in json.loads(line)["arms"][0]["name"]
    code, lines, err = solve(PERMUTATIONS, "-s", f"{mine}:strategy", "--trace", str(mine))
    assert (code, lines) == (2, []) and "would overwrite the strategy" in err
    mine.write_text("strategy = 1 / 0")
    code, _, err = solve(PERMUTATIONS, "-s", f"{mine}:strategy")
    assert (code, err) == (2, f"mabsolve: {mine}:1: ZeroDivisionError: division by zero\n")


def test_a_gap_ends_the_solve_and_the_bound_is_reported(solve):
    record = json.loads(solve(RULER, "--gap", "0.95", "--json")[1][0])
    assert record["status"] == "SATISFIABLE" and 0.05 * record["objective"] <= record["bound"] <= 177
    assert f"c proven bound {record['bound']}" in solve(RULER, "--gap", "0.95")[1]


@pytest.mark.parametrize(
    "text",
    [
        "o 3\ns SATISFIABLE\nv <instantiation><list> x[] </list><values> 2 0 1 </values></instantiation>",
        "<instantiation><list> x[0] x[2] </list><values> 2 1 </values></instantiation>",
        '{"solution": {"x[0]": 2, "x[1]": 0}}',
        '{"x[0]": 2, "x[2]": 1}',
        '{"x[0]": 2.0, "x[1]": -0.0, "x[2]": 10e-1}',
        '{"solution": {"x[0]": 2.0, "x[2]": true}}',
        '{"x[0]": " 2", "x[2]": "1.0"}',
        "v 2 * 1",
    ],
)
def test_a_hint_comes_from_a_file(solve, tmp_path, text):
    (tmp_path / "hint").write_text(text)
    lines = solve(PERMUTATIONS, "--hint", str(tmp_path / "hint"), "--json")[1]
    assert list(json.loads(lines[0])["solution"].values()) == [2, 0, 1]
    assert "d FOUND SOLUTIONS 6" in solve(PERMUTATIONS, "--hint", str(tmp_path / "hint"), "--all")[1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        *(
            (f'{{"x[0]": 1, "x[1]": {value}}}', f"the value of x[1] must be an integer, not '{value}'")
            for value in ("null", "1.5", "1.00000000000000000001", "1e999999999", "1e" + "9" * 30)
        ),
        ('{"solution": {"x[1]": NaN}}', "the value of x[1] must be an integer"),
        ('{"x[1]": [1]}', "the value of x[1] must be an integer"),
        ('{"colour": null}', "the value of colour must be a symbol, not 'null'"),
        ('{"x": [2, 0, 1]}', "x is an array"),
        ('{"z": null}', "unknown variable 'z'"),
        ('{"status": "UNKNOWN", "solution": null}', "there is no solution"),
        ("PK\x03\x04", "zip archives are not supported"),
    ],
)
def test_what_is_wrong_in_a_hint_is_named(solve, tmp_path, text, message):
    (tmp_path / "hint").write_text(text)
    coloured = PERMUTATIONS.replace("</array>", '</array><var id="colour" type="symbolic"> red blue </var>')
    code, lines, err = solve(coloured, "--hint", str(tmp_path / "hint"))
    assert (code, lines) == (2, []) and f"hint: {message}" in err


def test_a_bad_hint_is_named_and_a_trace_never_overwrites_one(solve, tmp_path):
    hint = tmp_path / "hint"
    hint.write_text("v 2 red 1")
    code, _, err = solve(PERMUTATIONS, "--hint", str(hint))
    assert code == 2 and f"{hint}: the value of x[1] must be an integer" in err
    hint.write_text("v 2 0 1")
    code, _, err = solve(PERMUTATIONS, "--hint", str(hint), "--trace", str(hint))
    assert code == 2 and "would overwrite the hint" in err and hint.read_text() == "v 2 0 1"


def test_workers_are_named_in_the_trace(solve, tmp_path):
    trace = tmp_path / "trace.jsonl"
    code, lines, _ = solve(RULER, "--workers", "2", "--conflict-limit", "400", "--trace", str(trace))
    assert code == 0 and "s SATISFIABLE" in lines
    assert {run.worker for run in mabsolve.read_trace(trace)} == {0, 1}


def test_too_many_workers_are_refused(solve):
    code, _, err = solve(RULER, "--workers", "257")
    assert code == 2 and "--workers: must be at most 256" in err


def test_the_log_is_in_comments_and_each_engine_has_a_row(solve):
    _, lines, _ = solve(RULER, "--work-limit", "2e8")
    costs = [line[2:] for line in lines if line.startswith("o ")]
    assert len(costs) > 1 and all(any(f" s  cost {cost}  bound " in line for line in lines) for cost in costs)
    header = next(k for k, line in enumerate(lines) if "mean reward" in line)
    assert [line.split()[1] for line in lines[header + 1 : -4]] == ["lcg", "mac", "lns", "local", "lp"]
