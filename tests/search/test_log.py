import logging
import pickle
import re
import subprocess
import sys

import pytest

import mabsolve
from mabsolve.bandit import Bandit
from mabsolve.experiments import frequency_assignment, langford
from mabsolve.heuristics import CHS

LINE = re.compile(r" *([\d.]+) s(?:  cost (\d+))?(?:  bound (\d+))?(?:  gap ([\d.]+)%)?  (.+)")


@pytest.fixture
def radio():
    return frequency_assignment(60, 40, minimize=True)


@pytest.mark.parametrize("workers", [1, 2])
def test_verbose_prints_each_better_cost_or_bound(radio, workers, capsys):
    result = mabsolve.solve(radio, work_limit=1e8, workers=workers, verbose=True)
    *lines, last = (LINE.fullmatch(line).groups() for line in capsys.readouterr().out.splitlines())
    costs = list(dict.fromkeys(int(cost) for _, cost, *_ in lines if cost))
    assert costs == sorted(costs, reverse=True) and costs[-1] == result.objective and len(costs) > 1
    assert len({line[1:3] for line in lines}) == len(lines), "each line has news"
    assert {line[-1] for line in lines} <= {"lcg", "mac", "lns", "local", "lp"}
    assert last[1:] == (str(result.objective), str(result.bound), f"{100 * result.gap:.1f}", result.status)
    if workers == 1:
        finders = [result.arms[run.arm].split("/")[0] for run in result.runs if run.solutions]
        assert [next(line[-1] for line in lines if line[1] == str(cost)) for cost in costs] == finders


def test_the_logger_gets_the_lines_and_nothing_is_printed(radio, caplog, capsys):
    first = mabsolve.solve(radio, work_limit=1e7)
    assert not caplog.records
    with caplog.at_level(logging.INFO, "mabsolve"):
        mabsolve.solve(radio, Bandit({"100%s": CHS()}), work_limit=1e7, hint=first.solution)
    assert caplog.messages[0].endswith(f"cost {first.objective}  hint")
    assert caplog.messages[1].endswith("100%s")
    assert capsys.readouterr() == ("", "")


def test_a_problem_without_an_objective_has_only_its_last_line(capsys):
    assert mabsolve.solve(langford(5), verbose=True).gap is None
    assert LINE.fullmatch(capsys.readouterr().out.rstrip()).groups()[1:] == (
        None,
        None,
        None,
        "UNSATISFIABLE",
    )


def test_an_iterator_logs_as_it_goes(radio, capsys):
    found = mabsolve.solutions(radio, verbose=True)
    next(found), next(found)
    assert " cost " in capsys.readouterr().out


def test_a_silent_solve_does_not_import_logging():
    script = "import sys, mabsolve as m; m.solve(m.Problem()); sys.exit('logging' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_solution_has_its_bound_and_is_still_a_triple(radio):
    found = []
    result = mabsolve.solve(radio, work_limit=1e8, on_solution=found.append)
    assert all(len(one) == 3 and one.bound <= result.bound <= one.objective for one in found)
    last = pickle.loads(pickle.dumps(found[-1]))
    assert last == (result.solution, result.objective, last.elapsed) and repr(last).startswith("Solution(")
    assert last.gap == (last.objective - last.bound) / last.objective >= result.gap
