"""The model of a replay, on tapes that are written by hand. Every run costs 10."""

from dataclasses import replace

import pytest

from mabsolve.bandit import Bandit
from mabsolve.experiments.laboratory.casting import cast_of
from mabsolve.experiments.laboratory.replay import Replay
from mabsolve.experiments.laboratory.tapes import Tapes, tape_of
from mabsolve.experiments.storage.records import Goal, JobRecord
from mabsolve.heuristics import CHS, Dom
from mabsolve.policies import Features, Rotation
from mabsolve.records.result import Status
from tests.experiments.made_up import run, solve_of

BOTH = Bandit([CHS(), Dom()], Rotation())
STATE = {
    "policies": [
        {"state": {"features": Features()._asdict(), "structure": {}, "root_progress": [], "bound": None}}
    ]
}


@pytest.fixture(params=[1, -1], ids=["minimize", "maximize"])
def sign(request):
    return request.param


def tape(sign, arm, steps, *, closes=False, start=None):
    """Each step is the cost and the bound after a run, and the arm if it was the other one."""
    runs, before = [], start and sign * start
    for number, (cost, bound, *other) in enumerate(steps):
        cost = cost and sign * cost
        fields = {"objective_before": before, "objective": cost, "bound": sign * bound}
        runs.append(run(other[0] if other else arm, 0.0, number=number, work=10, **fields))
        before = cost
    ending = {"status": Status.OPTIMUM, "complete": True} if closes else {}
    result = replace(solve_of("ab", runs), objective=before, policy_state=STATE, **ending)
    return tape_of(result, range(arm, arm + 1))


def replayed(sign, cold, warm=(None, None), warm_cost=None, limit=200):
    job = JobRecord._make([None] * len(JobRecord._fields))._replace(
        goal=Goal.MINIMIZE if sign > 0 else Goal.MAXIMIZE
    )
    tapes = Tapes([job], cold, list(warm), warm_cost and sign * warm_cost)
    result = Replay(cast_of(BOTH, BOTH), tapes, 0).solve(limit)
    return result.complete, [
        (run.arm, run.objective and sign * run.objective, sign * run.bound) for run in result.runs
    ]


def test_an_arm_skips_the_solutions_that_another_has_beaten(sign):
    slow = tape(sign, 0, [(90, 1), (80, 1), (70, 1), (60, 1), (60, 1), (40, 1), (40, 1)])
    lucky = tape(sign, 1, [(55, 1)] * 7)
    _, runs = replayed(sign, [slow, lucky], limit=60)
    assert [cost for _, cost, _ in runs] == [90, 55, 55, 55, 40, 40]


def test_the_cost_of_one_arm_and_the_bound_of_another_close_the_problem(sign):
    finder = tape(sign, 0, [(90, 1), (50, 1), (50, 1), (50, 1)])
    prover = tape(sign, 1, [(None, 20), (None, 40), (None, 50), (None, 50)])
    closed, runs = replayed(sign, [finder, prover])
    assert closed and runs[1::2] == [(1, 90, 20), (1, 50, 40), (1, 50, 50)] and len(runs) == 6


def test_a_proof_takes_all_its_work_unless_the_warm_tape_is_shorter(sign):
    finder = tape(sign, 0, [(50, 1)] * 20)
    prover = tape(sign, 1, [(90, 1), (80, 1), (70, 1), (50, 1), (50, 1), (50, 50)], closes=True)
    assert len(replayed(sign, [finder, prover])[1]) == 2 * 6
    warm = tape(sign, 1, [(50, 30), (50, 50)], closes=True, start=50)
    assert replayed(sign, [finder, prover], [None, warm], 50) == (
        True,
        [(0, 50, 1), (1, 50, 30), (0, 50, 30), (1, 50, 50)],
    )
    at_the_root = tape(sign, 1, [], closes=True, start=50)
    assert replayed(sign, [finder, prover], [None, at_the_root], 50) == (True, [(0, 50, 50)])


def test_an_arm_sleeps_as_it_did_and_earns_nothing_of_those_that_stood_in(sign):
    first = tape(sign, 0, [(None, 1)] * 3 + [(90, 1)] * 20)
    after_a_solution = tape(sign, 1, [(70, 5, 0), (70, 5), (60, 5), (60, 5)])
    runs = replayed(sign, [first, after_a_solution], limit=70)[1]
    assert runs[3:] == [(0, 90, 1), (1, 90, 1), (0, 90, 1), (1, 60, 1)]
    allowed_at_60 = tape(sign, 1, [(None, 1), *[(None, 1, 0)] * 5, (None, 9), (None, 9, 0)])
    arms = [arm for arm, _, _ in replayed(sign, [first, allowed_at_60], limit=100)[1]]
    assert arms == [0, 1, 0, 0, 0, 0, 1, 0, 0, 0]
