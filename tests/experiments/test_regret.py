import pytest

from mabsolve.experiments import estimated_regret, measured_regret, simulate
from mabsolve.policies import UCB1, Rotation
from mabsolve.records.result import Result, Status

NO_RUNS = Result(Status.UNSATISFIABLE, None, None, (), ("a", "b"), (), 0, True, 0.0)
# A rotation earns 0.2, 0.1, 0.6 and 0.5.
TABLE = [[0.2, 0.7], [0.4, 0.1], [0.6, 0.0], [0.9, 0.5]]


def test_estimated_regret_compares_observed_means():
    assert estimated_regret(simulate(Rotation(), TABLE)) == pytest.approx([0, 0.1, 0.1, 0.2])


def test_an_arm_never_played_is_no_rival():
    assert estimated_regret(simulate(UCB1(), [[0.2, 0.4, 1.0]] * 2)) == pytest.approx([0.2, 0.2])


def test_measured_regret():
    history = simulate(Rotation(), TABLE)
    assert measured_regret(history) == pytest.approx([0.5, 0.5, 0.3, 0.7])
    assert measured_regret(history, against="best of each run") == pytest.approx([0.5, 0.8, 0.8, 1.2])


def test_switching_can_beat_every_single_arm():
    assert measured_regret(simulate(Rotation(), [[1, 0], [0, 1]])).tolist() == [0, -1]


def test_no_runs():
    assert len(estimated_regret(NO_RUNS)) == 0


def test_bad_arguments_are_named():
    with pytest.raises(TypeError, match=r"call measure\(\)"):
        measured_regret(NO_RUNS)
    with pytest.raises(ValueError, match="against must be"):
        measured_regret(simulate(Rotation(), TABLE), against="best")
    with pytest.raises(TypeError, match="not list"):
        estimated_regret(TABLE)
