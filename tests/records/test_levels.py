import json
from dataclasses import replace

import pytest

import mabsolve
from mabsolve import experiments as ex
from mabsolve.bandit import Bandit
from mabsolve.cli import main
from mabsolve.heuristics import CHS, Dom, Lexico
from mabsolve.policies import Rotation
from mabsolve.search import Constant
from tests.search.problems import parity, ruler


def rotating(arms, reward):
    return Bandit(arms, Rotation(), lambda run: reward, restarts=Constant(5))


NESTED = rotating(
    {"plain": Dom(), "a": rotating({"x": CHS(), "b": rotating([Dom(), Dom()], 0.75)}, 0.5)}, 0.25
)


@pytest.fixture(scope="module")
def result():
    return mabsolve.solve(parity(30), NESTED, conflict_limit=5 * 16)


def test_a_run_has_the_reward_of_each_level(result):
    assert result.arm_groups == ((), ("a",), ("a", "b"), ("a", "b"))
    assert {run.arm: (*(run.outer_rewards or ()), run.reward) for run in result.runs} == {
        0: (0.25,),
        1: (0.25, 0.5),
        2: (0.25, 0.5, 0.75),
        3: (0.25, 0.5, 0.75),
    }


@pytest.mark.parametrize(
    ("level", "expected"),
    [
        (0, [("plain", 8, 0.25), ("a", 8, 0.25)]),
        (1, [("plain", 8, 0.25), ("a/x", 4, 0.5), ("a/b", 4, 0.5)]),
        ("a", [("x", 4, 0.5), ("b", 4, 0.5)]),
        ("a/b", [("Dom()", 2, 0.75)] * 2),
        (None, [("plain", 8, 0.25), ("a/x", 4, 0.5), *[("a/b/Dom()", 2, 0.75)] * 2]),
    ],
)
def test_a_summary_shows_what_the_policies_of_a_level_saw(result, level, expected):
    rows = result.summary(level)
    assert [(row["arm"], row["pulls"], row["mean_reward"]) for row in rows] == expected
    assert sum(row["share_of_work"] for row in rows) == pytest.approx(1)


def test_the_default_strategy_shows_its_engines():
    result = mabsolve.solve(ruler(7, 40))
    assert [row["arm"] for row in result.summary()] == ["lcg", "mac", "lns", "local", "lp"]
    assert result._repr_html_().count("<tr>") == 1 + 5 < len(result.arm_summary()) == len(result.arms)


def test_unnamed_groups_stay_apart_and_an_unknown_level_is_refused(result):
    groups = Bandit([Bandit([CHS(), Dom()]), Bandit([CHS(), Lexico()])], Rotation())
    unnamed = mabsolve.solve(parity(30), groups, conflict_limit=500)
    assert [row["arm"] for row in unnamed.summary()] == ["group 0", "group 1"]
    assert replace(result, arm_groups=()).summary() == result.summary(None)
    with pytest.raises(ValueError, match="no group is named 'b'; the groups are a, a/b"):
        result.summary("b")
    with pytest.raises(ValueError, match="level must be at least 0"):
        result.summary(-1)


def test_a_trace_keeps_the_levels(tmp_path):
    mabsolve.write(ruler(9, 60), model := tmp_path / "ruler.xml")
    trace = tmp_path / "trace.jsonl"
    assert main(["solve", str(model), "--work-limit", "2e8", "--trace", str(trace)]) == 0
    result = mabsolve.solve(mabsolve.read(model), work_limit=2e8)
    for level in 0, "lcg":
        assert list(ex.estimated_regret(trace, level=level)) == list(ex.estimated_regret(result, level=level))
    first = json.loads(trace.read_text().splitlines()[0])
    for change, cause in [
        ({"outer_rewards": []}, "1: the field 'outer_rewards' must have a reward for each"),
        ({"outer_rewards": ["x"]}, "1: the field 'outer_rewards' must list numbers"),
        ({"arm_groups": "lcg"}, "1: the field 'arm_groups' must list names"),
        ({"arm_groups": ["other"]}, f"2: an earlier line gives arm {first['arm']} other groups"),
    ]:
        trace.write_text(f"{json.dumps(first | change)}\n{json.dumps(first | {'number': 1})}")
        with pytest.raises(mabsolve.InputError, match=cause):
            ex.estimated_regret(trace)
