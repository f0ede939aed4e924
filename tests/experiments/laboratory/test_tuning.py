import pytest

from mabsolve import experiments as ex
from mabsolve.bandit import Bandit
from mabsolve.heuristics import CHS, RandomOrder
from mabsolve.policies import EqualWork
from mabsolve.search import Constant

pytest.importorskip("optuna")

STRATEGY = Bandit(
    {"good": CHS(), "bad": RandomOrder()}, EqualWork(), restarts=Constant(100_000, count="work")
)
PROBLEMS = {f"rb{size}-{seed}": ex.model_rb(size, seed=seed) for size in (23, 24, 25) for seed in range(4)}


@pytest.fixture(scope="module")
def recording():
    return ex.record(PROBLEMS, STRATEGY, work_limit=3e7, jobs=2, progress=False)


def shares(trial):
    return EqualWork({"good": trial.suggest_float("share", 0.05, 20, log=True)})


def test_by_replay_it_finds_the_good_arm_and_drops_losers_early(recording, monkeypatch):
    seen, replay = [], ex.Recording.replay
    monkeypatch.setattr(
        ex.Recording, "replay", lambda self, given: seen.append(self.instances) or replay(self, given)
    )
    tuning = ex.tune(shares, recording, trials=16, held_out=["rb24"])
    assert tuning.settings["share"] > 3 and tuning.strategy.policy.shares == (tuning.settings["share"],)
    assert {row["instances"] for row in tuning.trials} >= {2, 8} and len(tuning.trials) == 16
    *trials, last = seen
    assert not any(name.startswith("rb24") for part in trials for name in part)
    assert last == tuning.held_out.instances == tuple(f"rb24-{seed}" for seed in range(4))
    assert tuning.held_out.ratios(against="baseline")[0].ratio < 0.9
    assert repr(tuning).startswith("Best of 16 trials: share=") and "kept out (rb24)" in repr(tuning)
    assert ex.tune(shares, recording, trials=16, held_out=["rb24"]).trials == tuning.trials


def test_live_it_runs_no_job_twice(tmp_path):
    problems = {name: problem for name, problem in PROBLEMS.items() if name < "rb25"}
    store = tmp_path / "tuning.db"
    tuning = ex.tune(shares, problems, trials=2, baseline=STRATEGY, work_limit=3e7, store=store)
    assert len(tuning.held_out_families) == 1 and tuning.held_out.strategies == ("baseline", "tuned")
    jobs = ex.load_comparison(store).jobs
    assert max(job.id for job in jobs) == len(jobs) == sum(row["instances"] for row in tuning.trials) + 2 * 4


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"family": lambda name: "one"}, "all the instances are of the family 'one'"),
        ({"held_out": ["rb99"]}, "no family is named 'rb99'; they are rb23, rb24, rb25"),
        ({"held_out": ["rb23", "rb24", "rb25"]}, "some of the families, and not all"),
        ({"measure": "cop_score"}, "measure must be one of"),
        ({"work_limit": 1e9}, "leave out work_limit"),
        ({"build": lambda trial: None}, "build returned nothing"),
    ],
)
def test_a_bad_request_is_named(recording, options, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        ex.tune(**{"build": shares, "instances": recording, "trials": 1} | options)
