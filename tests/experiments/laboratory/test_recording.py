from dataclasses import replace

import pytest
from matplotlib.figure import Figure

import mabsolve
from mabsolve import experiments as ex
from mabsolve.bandit import Bandit, resolve
from mabsolve.experiments.laboratory.favouring import Favouring
from mabsolve.heuristics import CHS, Dom, Lexico
from mabsolve.policies import UCB1, EqualWork, LinUCB, Rotation, Thompson
from mabsolve.search import Constant
from tests.bandit.test_players import spy
from tests.search.problems import knapsack, ruler

AUTO, LIMIT = resolve("auto"), 6e7
PROBLEMS = {"rb": ex.model_rb(28), "ruler": ruler(8, 50), "knapsack": knapsack(40), "root": ex.langford(2)}


@pytest.fixture(scope="module")
def store(tmp_path_factory, start_method):
    return tmp_path_factory.mktemp("recording") / "recorded.db"


@pytest.fixture(scope="module")
def recording(store):
    return ex.record(PROBLEMS, work_limit=LIMIT, store=store, jobs=2, progress=False)


def result_of(comparison, instance):
    (job,) = (
        job for job in comparison.jobs if (job.instance, job.strategy) == (instance, comparison.strategies[0])
    )
    return comparison.result(job)


def comparable(run):
    return run._replace(seconds=0, elapsed=0, cut_short=False)


def test_each_engine_is_recorded_and_the_same_call_loads_it(recording, store):
    assert recording.arms == ("lcg", "mac", "lns", "local", "lp") and recording.instances == tuple(
        sorted(PROBLEMS)
    )
    assert repr(recording) == "<Recording of 5 arms × 4 instances × 1 seed, at most 60M work each>"
    before = store.read_bytes()
    again = ex.record(PROBLEMS, work_limit=LIMIT, store=store, progress=False)
    assert store.read_bytes() == before and again.replay("auto").scores() == recording.replay("auto").scores()
    warm = ex.load_comparison(store, strategies=["lcg from the best solution"])
    best = {row["instance"]: row["objective"] for row in recording.comparison.scores(by="instance")}
    assert {job.instance: warm.result(job).improvements[0].objective for job in warm.jobs} == {
        name: best[name] for name in ("ruler", "knapsack")
    }


@pytest.mark.parametrize("arm", [0, 1])
@pytest.mark.parametrize("name", PROBLEMS)
def test_an_arm_that_plays_alone_is_replayed_exactly_with_its_situations(recording, name, arm):
    def heard_by(solve):
        heard = []
        favouring = type(spy(heard))
        favouring.choose = lambda self: arm
        return solve(replace(AUTO, policy=favouring())), heard[::3]

    live, told = heard_by(lambda strategy: mabsolve.solve(PROBLEMS[name], strategy, work_limit=LIMIT))
    part = recording.select(instances=[name])
    replayed, situations = heard_by(lambda strategy: result_of(part.replay({"one": strategy}), name))
    assert list(map(comparable, replayed.runs)) == list(map(comparable, live.runs))
    assert (replayed.status, replayed.objective, replayed.bound) == (live.status, live.objective, live.bound)
    assert situations[: len(told)] == told


def test_a_replay_is_a_comparison_with_the_best_arm(recording):
    replayed = recording.replay({"auto": "auto", "thompson": Thompson()})
    assert replayed.strategies == ("auto", "thompson", "best arm") and replayed.unit == "work"
    assert not replayed.contradictions and "regret work" in str(replayed)
    auto, _, best, _ = replayed.scores()
    assert best["time"] == recording.comparison.scores()[-1]["time"]
    assert auto["regret"] == auto["time"] - best["time"]
    assert [row.against for row in replayed.ratios()] == ["best arm"] * 2
    assert {row["arm"] for row in replayed.arms()} == set(recording.arms)
    for job in replayed.jobs:
        assert replayed.result(job).work == job.work


def test_an_arm_that_slept_earns_no_answer(recording):
    (job,) = recording.comparison.select(strategies=["lns alone"], instances=["rb"]).jobs
    assert job.status != "UNKNOWN" and job.outcome == "gave-up"
    replayed = recording.replay(Favouring(2))
    assert [bool(result_of(replayed, name).summary()[2]["pulls"]) for name in ("rb", "ruler")] == [
        False,
        True,
    ]


def test_arms_may_be_dropped_and_regrouped_under_other_rewards(recording):
    lcg, mac, _, local, _ = AUTO.arms
    inner = replace(AUTO, arms={"local": local, "mac": mac}, policy=Rotation(), reward=lambda run: 0.5)
    strategy = Bandit({"rest": inner, "lcg": lcg}, EqualWork(), lambda run: 0.25)
    result = result_of(recording.replay({"regrouped": strategy}), "ruler")
    assert result.arms == strategy.arm_names
    assert [(row["arm"], row["mean_reward"]) for row in result.summary("rest")] == [
        ("local", 0.5),
        ("mac", 0.5),
    ]
    assert [row["mean_reward"] for row in result.summary()] == [0.25, 0.25]
    assert result.arms[result.runs[0].arm] == "rest/local" and result.arms[result.runs[1].arm] == "lcg/atoms"


def test_what_a_policy_learns_by_replay_starts_a_live_solve(recording):
    state = result_of(recording.replay(LinUCB()), "ruler").policy_state
    trained = replace(AUTO, policy=LinUCB(), policy_state=state)
    assert mabsolve.solve(ruler(5, 20), trained, work_limit=0).policy_state == state
    assert result_of(recording.replay({"trained": trained}), "root").policy_state["arms"] == state["arms"]


@pytest.mark.parametrize(
    ("strategy", "cause"),
    [
        ("four-engines", "the group 'lcg' is not as it was recorded"),
        ("chs", "the arm 'chs' was not recorded .* has lcg, mac, lns, local, lp"),
        (
            replace(AUTO, restarts=Constant(5)),
            "the arm 'local' was not recorded with these settings and restarts",
        ),
        (replace(AUTO, rewriting=False), "recorded with rewriting=True"),
        ({"best arm": UCB1()}, "the name 'best arm' is taken"),
        ([], "there are none"),
    ],
    ids=range(6),
)
def test_what_was_not_recorded_is_refused(recording, strategy, cause):
    with pytest.raises(ValueError, match=cause):
        recording.replay(strategy)


def test_the_table_and_the_plot_show_a_reward_that_misleads():
    strategy = Bandit({"chs": CHS(), "lexico": Lexico()}, restarts=Constant(50))
    problems = [ex.model_rb(22, seed=seed) for seed in range(3)]
    recording = ex.record(problems, strategy, work_limit=3e8, progress=False)

    def favours_lexico(run):
        return 0.25 + run.arm / 2

    chs, lexico = recording.reward_against_cost(favours_lexico)
    assert (chs["mean_reward"], lexico["mean_reward"]) == (0.25, 0.75)
    assert [chs["work_alone"], lexico["work_alone"]] == [
        row["geometric_mean"] for row in recording.comparison.scores()[:2]
    ]
    assert lexico["work_alone"] > chs["work_alone"]
    ax = ex.plot_reward_against_cost(recording, favours_lexico, ax=Figure().subplots())
    assert ax.collections[1].get_offsets().tolist() == [[0.75, lexico["work_alone"]]]


def test_an_instance_that_cannot_be_read_is_left_out_with_a_warning(tmp_path):
    (broken := tmp_path / "broken.xml").write_text("<instance")
    strategy = Bandit([Dom(), Dom()], Favouring(0))
    with pytest.warns(UserWarning, match="1 of 2 solves cannot be replayed.* on broken: bad-input"):
        recording = ex.record(
            {"broken": broken, "fine": ex.langford(3)}, strategy, work_limit=1e6, progress=False
        )
    assert recording.instances == ("fine",) and recording.arms == ("0: Dom()", "1: Dom()")
    with pytest.raises(mabsolve.InputError, match="no instance has a result of every arm"):
        ex.record(broken, strategy, work_limit=1e6, progress=False)
