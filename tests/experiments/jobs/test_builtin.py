import sys

import pytest

import mabsolve
from mabsolve.bandit import Bandit
from mabsolve.experiments import compare, langford
from mabsolve.experiments.campaigns import campaign
from mabsolve.experiments.storage.records import Outcome
from mabsolve.heuristics import CHS
from mabsolve.model import InputError
from tests.experiments.mock_solvers import COP, SAT, SIGNAL_11, UNSAT, write

pytestmark = pytest.mark.usefixtures("start_method")
CELL = """
import os, time
import helpers_of_mine
class MyReward:
    def __call__(self, run):
        return {body}
"""


@pytest.fixture
def with_reward(tmp_path, monkeypatch):
    """Make a bandit whose reward is defined as in a notebook, beside a module that jobs cannot import."""
    write(tmp_path, "helpers_of_mine.py", "def quarter(): return 0.25")
    with monkeypatch.context() as patch:
        patch.syspath_prepend(tmp_path)
        __import__("helpers_of_mine")

    def with_reward(body):
        cell = {"__name__": "__main__"}
        exec(CELL.format(body=body), cell)
        return Bandit(arms=[CHS(alpha0=0.1), CHS(alpha0=0.5)], reward=cell["MyReward"]())

    yield with_reward
    del sys.modules["helpers_of_mine"]


def test_files_and_problems_give_the_answers_and_runs_of_a_plain_solve(tmp_path):
    texts = {
        "sat": SAT,
        "unsat": UNSAT,
        "cop": COP,
        "bad": SAT[:99],
        "novel": SAT.replace("intension", "novel"),
    }
    instances = {name: write(tmp_path, f"{name}.xml", text) for name, text in texts.items()}
    instances["generated"] = langford(6)
    comparison = compare(instances, ["mab-vh", CHS(alpha0=0.3)], seeds=[3])
    assert comparison.strategies[0] == "mab-vh"
    jobs = {job.instance: job for job in comparison.jobs if job.strategy == "mab-vh"}
    assert {name: (job.outcome, job.status, job.objective) for name, job in jobs.items()} == {
        "sat": ("solved", "SATISFIABLE", None),
        "unsat": ("solved", "UNSATISFIABLE", None),
        "cop": ("solved", "OPTIMUM FOUND", 4),
        "bad": ("bad-input", "UNKNOWN", None),
        "novel": ("unsupported", "UNKNOWN", None),
        "generated": ("solved", "UNSATISFIABLE", None),
    }
    assert jobs["bad"].message.startswith("bad.xml:2: ")
    stored, direct = comparison.result(jobs["generated"]), mabsolve.solve(langford(6), "mab-vh", seed=3)
    timeless = [[run._replace(seconds=0, elapsed=0) for run in result.runs] for result in (stored, direct)]
    assert timeless[0] == timeless[1] != []


def test_a_notebooks_class_runs_and_only_an_edit_makes_it_run_again(tmp_path, with_reward):
    def job_with(body):
        comparison = compare(langford(6), {"mine": with_reward(body)}, store=tmp_path / "s.db")
        return comparison.jobs[0].id, {run.reward for run in comparison.result(comparison.jobs[0]).runs}

    bodies = ["helpers_of_mine.quarter()", "helpers_of_mine.quarter()", "0.75"]
    assert list(map(job_with, bodies)) == [(1, {0.25}), (1, {0.25}), (2, {0.75})]


def test_whatever_a_users_class_does_is_an_outcome(with_reward, monkeypatch):
    monkeypatch.setattr(campaign, "GRACE_SECONDS", 0.2)
    bodies = ["1 / 0", "os.kill(os.getpid(), 11)", "(b'x' * 2**28, time.sleep(60))", "time.sleep(60)"]
    strategies = {body: with_reward(body) for body in bodies}
    raised, died, swelled, hung = compare(langford(6), strategies, time_limit=2, memory_limit=150).jobs
    assert (raised.outcome, died.outcome) == (Outcome.CRASH, Outcome.CRASH)
    assert raised.message.startswith("ZeroDivisionError")
    assert died.message.startswith(SIGNAL_11)
    assert swelled.outcome is Outcome.MEMORY_OUT
    assert (hung.outcome, hung.goal) == (Outcome.TIMEOUT, "satisfy")


def test_a_search_stopped_by_the_limit_keeps_its_runs():
    (job,) = compare(langford(30), "mab-chs", time_limit=0.7).jobs
    assert (job.outcome, job.status, job.message) == (Outcome.TIMEOUT, "UNKNOWN", "")
    assert job.runs > 0


def test_an_unknown_strategy_is_refused():
    with pytest.raises(InputError, match="mab-typo"):
        compare(langford(3), ["mab-typo"])
