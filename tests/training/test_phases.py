import pickle
from dataclasses import replace

import pytest

import mabsolve
from mabsolve.bandit import Bandit, resolve
from mabsolve.experiments import model_rb
from mabsolve.heuristics import CHS
from mabsolve.search import Constant
from mabsolve.training import RandomProbing, RoundRobin, TrainingRun
from tests.search.problems import parity


def test_the_papers_training_is_ninety_runs_of_fifty():
    schedule = list(RoundRobin().schedule(9))
    assert schedule == [TrainingRun(run % 9, 50, random_order=False) for run in range(90)]


def test_random_probing_gives_each_arm_its_probes():
    assert list(RandomProbing(2, 30).schedule(2)) == [(0, 30, True), (1, 30, True)] * 2


def test_no_rounds_is_no_training():
    assert list(RoundRobin(rounds=0).schedule(3)) == []


@pytest.mark.parametrize("phase", [RoundRobin(3, 7), RandomProbing(3, 7)])
def test_settings_can_be_rebuilt(phase):
    assert eval(repr(phase)) == phase == pickle.loads(pickle.dumps(phase))


def test_bad_settings_are_named():
    with pytest.raises(ValueError, match="RoundRobin: rounds"):
        RoundRobin(rounds=-1)
    with pytest.raises(TypeError, match="RandomProbing: cutoff"):
        RandomProbing(cutoff="50")


@pytest.mark.parametrize(("cutoff", "counts_work"), [(50, False), (9_999, False), (10_000, True)])
def test_where_restarts_count_work_a_small_cutoff_counts_backtracks(cutoff, counts_work):
    strategy = Bandit([CHS()], training=RoundRobin(1, cutoff), restarts=Constant(10**6, count="work"))
    first = mabsolve.solve(parity(40), strategy, conflict_limit=12_000).runs[0]
    assert first.phase == "training" and (first.conflicts < 50 if counts_work else first.conflicts == cutoff)


def test_training_on_the_default_searches():
    strategy = replace(resolve("auto"), training=RoundRobin(rounds=2))
    runs = mabsolve.solve(model_rb(45, seed=1), strategy, conflict_limit=500).runs
    assert [run.conflicts for run in runs if run.phase == "training"][:2] == [50, 50]
