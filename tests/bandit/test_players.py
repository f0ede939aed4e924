"""Groups of arms."""

import pytest

import mabsolve
from mabsolve.bandit import Arm, Bandit, players
from mabsolve.heuristics import CHS, Dom, DomWdeg, Selector
from mabsolve.policies import EqualWork, Policy, Rotation
from mabsolve.search import Constant, Geometric, Learning, Luby, Neighbourhood
from mabsolve.training import RoundRobin
from tests.search.problems import parity, ruler


def spy(heard):
    class Spy(Policy):
        def start(self, arms, rng):
            self.arms, self.turn = arms, -1

        def observe_situation(self, situation):
            heard.append(situation)

        def choose(self):
            self.turn += 1
            return self.turn % self.arms

        def update(self, arm, reward):
            heard.append((arm, reward))

        def observe_run(self, arm, run):
            heard.append(run)

    return Spy()


def test_a_group_has_its_own_policy_reward_and_restarts():
    inner, outer = [], []
    group = Bandit([CHS(), Dom()], spy(inner), lambda run: 0.25, restarts=Luby(3), search=Learning())
    strategy = Bandit({"a": DomWdeg(), "g": group}, spy(outer), lambda run: 0.75, restarts=Geometric(10, 2))
    runs = mabsolve.solve(parity(30), strategy, conflict_limit=10 + 3 + 20 + 3 + 40 + 6).runs
    assert [(run.arm, run.conflicts) for run in runs] == [(0, 10), (1, 3), (0, 20), (2, 3), (0, 40), (1, 6)]
    assert [run.reward for run in runs] == [0.75, 0.25] * 3
    assert inner[1::3] == [(0, 0.25), (1, 0.25), (0, 0.25)]
    assert outer[1::3] == [(0, 0.75), (1, 0.75)] * 3
    assert [arm.search for arm in strategy.full_arms] == [None, Learning(), Learning()]


def test_a_training_run_keeps_its_cutoff_in_a_group():
    strategy = Bandit([Bandit([CHS(), Dom()], Rotation()), Dom()], training=RoundRobin(2, 7))
    runs = mabsolve.solve(parity(30), strategy, conflict_limit=28).runs
    assert [(run.phase, run.arm, run.conflicts) for run in runs] == [
        ("training", arm, 7) for arm in (0, 2, 1, 2)
    ]


def test_a_group_resets_only_its_own_arms():
    started = []

    class Named(Selector):
        def __init__(self, name):
            self.name = name

        def setup(self):
            started.append(self.name)

        def score(self, x):
            return 0

    group = Bandit([Named("in")], restarts=Constant(2), reset_every=1)
    mabsolve.solve(
        parity(30), Bandit([group, Named("out")], Rotation(), restarts=Constant(2)), conflict_limit=12
    )
    assert started == ["in", "out", "in", "in"]


def test_a_policy_is_told_the_situation_and_then_the_run():
    heard = []
    strategy = Bandit([CHS(), Dom()], spy(heard), training=RoundRobin(1, 4), restarts=Geometric(5, 1.5))
    result = mabsolve.solve(ruler(7, 40), strategy)
    situations, told = heard[::3], heard[2::3]
    assert told == list(result.runs) and len(told) > 10
    work = stalled = 0
    for situation, run in zip(situations, result.runs, strict=True):
        assert situation[:2] + situation[3:5] == (run.cutoff, run.objective_before, work, stalled)
        assert all(0 <= value <= 1 for value in situation.features)
        assert situation.features.solved == (run.objective_before is not None)
        work, stalled = work + run.work, stalled + run.work if run.objective == run.objective_before else 0
    assert [situation.bound for situation in situations[1:]] == [run.bound for run in result.runs[:-1]]
    first, last = situations[0].features, situations[-1].features
    assert first[:5] == last[:5] and min(first[:5]) > 0
    assert last.gap < first.gap == 1 and last.stall > first.stall == 0


@pytest.mark.parametrize("shares", [(1, 1), (1, 3)])
def test_work_is_shared_out_whatever_a_run_costs(shares):
    cheap, dear = (Bandit([Arm(CHS())], restarts=Constant(cutoff)) for cutoff in (10, 200))
    runs = mabsolve.solve(parity(40), Bandit([cheap, dear], EqualWork(shares)), conflict_limit=20_000).runs
    first, second = (sum(run.work for run in runs if run.arm == arm) for arm in range(2))
    assert second / first == pytest.approx(shares[1], rel=0.1)


@pytest.mark.parametrize("count, is_cut", [("backtracks", True), ("nodes", True), ("work", False)])
def test_a_long_run_of_a_group_is_cut_unless_it_counts_work(monkeypatch, count, is_cut):
    monkeypatch.setattr(players, "GROUP_RUN_WORK", 100_000)
    group, runs = Bandit([CHS()], restarts=Constant(5_000_000, count=count)), []
    mabsolve.solve(parity(40), Bandit([group]), on_run=runs.append, stop=lambda: len(runs) > 40 * is_cut)
    assert (runs[0].work < 1_000_000) == is_cut
    if is_cut:
        assert runs[40].work / sum(run.work for run in runs[:40]) == pytest.approx(0.1, abs=0.02)


def test_the_next_arm_plays_for_one_that_sleeps_and_the_chosen_one_is_rewarded():
    heard = []
    arms = [Dom(), Arm(CHS(), search=Neighbourhood()), DomWdeg()]
    runs = mabsolve.solve(parity(30), Bandit(arms, spy(heard), restarts=Constant(10)), conflict_limit=30).runs
    assert [run.arm for run in runs] == [0, 2, 2]
    assert [told[0] for told in heard if type(told) is tuple] == [0, 1, 2]
