import pickle

import pytest

from mabsolve.training import RandomProbing, RoundRobin, TrainingRun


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
