"""The work limit."""

import pytest

import mabsolve
from mabsolve.bandit import STRATEGIES, Bandit, resolve
from mabsolve.cli import main
from mabsolve.experiments import langford, measure, model_rb
from mabsolve.heuristics import Dom
from mabsolve.search import Constant, LinearRelaxation, LocalSearch
from tests.search.problems import parity, queens, ruler

OVERRUN = 100_000
"""More than the price of a run and of its last conflict."""


def timeless(runs):
    return [run._replace(seconds=0, elapsed=0) for run in runs]


@pytest.mark.parametrize("strategy", ["auto", "mab-chs", "lcg", "lp"])
def test_the_runs_are_the_first_of_those_under_a_larger_limit(strategy):
    short, again, long = (mabsolve.solve(ruler(11, 120), strategy, work_limit=w) for w in (1e8, 10**8, 2e8))
    assert timeless(short.runs) == timeless(again.runs)
    assert timeless(short.runs[:-1]) == timeless(long.runs[: len(short.runs) - 1])
    assert short.work - short.runs[-1].work < 1e8 <= short.work < 1.2e8 and not short.complete


@pytest.mark.parametrize("name", STRATEGIES)
def test_every_strategy_stops_near_it(name):
    # The relaxation and local search are built in steps that no limit divides.
    steps = any(isinstance(engine, LinearRelaxation | LocalSearch) for engine in resolve(name).engines)
    assert 3e6 <= mabsolve.solve(ruler(11, 120), name, work_limit=3e6).work < (5e7 if steps else 6e6)


def test_it_interrupts_a_run():
    result = mabsolve.solve(parity(40), Bandit([Dom()], restarts=Constant(10**9)), work_limit=1e7)
    assert [run.cut_short for run in result.runs] == [True]
    assert 1e7 <= result.work < 1e7 + OVERRUN and result.status == "UNKNOWN"


def test_a_limit_that_is_just_enough_changes_nothing_and_none_allows_no_run():
    whole = mabsolve.solve(ruler(7, 40))
    assert timeless(mabsolve.solve(ruler(7, 40), work_limit=whole.work).runs) == timeless(whole.runs)
    assert mabsolve.solve(ruler(7, 40), work_limit=0).runs == ()


def test_workers_share_it():
    result = mabsolve.solve(parity(40), "mab-chs", work_limit=4e7, workers=2)
    for worker in range(2):
        assert 2e7 <= sum(run.work for run in result.runs if run.worker == worker) < 2e7 + OVERRUN


def test_it_ends_an_enumeration_an_explanation_and_a_measurement():
    found = mabsolve.solutions(queens(12), work_limit=2e7)
    assert 0 < len(list(found)) < 14200 and not found.result.complete
    assert mabsolve.explain(parity(40), "mab-chs", work_limit=1e7).status == "UNKNOWN"
    cut = mabsolve.explain(langford(6), "chs", work_limit=mabsolve.solve(langford(6), "chs").work + 1)
    assert cut.status == "UNSATISFIABLE" and not cut.minimal
    measured = measure(model_rb(35), "mab-eml", work_limit=5e6)
    assert timeless(measured.runs) == timeless(mabsolve.solve(model_rb(35), "mab-eml", work_limit=5e6).runs)


@pytest.mark.parametrize("limit", [-1, 0.5, float("inf"), float("nan"), "1e9", True, 1e30])
def test_a_bad_limit_is_named(limit):
    with pytest.raises((TypeError, ValueError), match="work_limit"):
        mabsolve.solve(queens(4), work_limit=limit)


def test_the_command_takes_it_in_either_notation(tmp_path, capsys):
    mabsolve.write(parity(40), path := tmp_path / "parity.xml")
    efforts = set()
    for limit in "5e6", "5000000":
        assert main(["solve", str(path), "-s", "dom", "--work-limit", limit]) == 0
        *_, effort, status = capsys.readouterr().out.splitlines()
        efforts.add((effort.rpartition(",")[0], status))
    assert [status for _, status in efforts] == ["s UNKNOWN"]
    with pytest.raises(SystemExit):
        main(["solve", str(path), "--work-limit", "2.5"])
    assert "--work-limit: must be an integer" in capsys.readouterr().err
