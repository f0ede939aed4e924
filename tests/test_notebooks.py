"""Each notebook is executed, and what its text claims is then checked on its own variables."""

import os
import re
from pathlib import Path

import pytest

import mabsolve
from mabsolve import experiments as ex

nbformat = pytest.importorskip("nbformat")
nbclient = pytest.importorskip("nbclient")

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))

JUDGE = """
noise = np.array([-1.0, 1.0] * 5)  # Its standard error is 1/3, and Student's 97.5% point is 2.262.
assert np.isclose(np.log(judge(noise, 1)["high"]), 2.262 / 3, atol=1e-3)
assert judge(noise - 0.9, 1)["verdict"] == "{below}" and judge(noise + 0.9, 1)["verdict"] == "{above}"
assert judge(noise - 0.5, 1)["verdict"] == judge(0 * noise, 1)["verdict"] == "undecided"
assert judge(noise - 0.9, 5)["verdict"] == "undecided", "more tests need more evidence"
assert judge(noise[:4] - 9, 1)["verdict"].startswith("too few")
"""

CLAIMS = {
    "1-first-solve": """
_, pulls, means = zip(*result.arm_summary())
assert max(pulls) - min(pulls) <= 2 and min(pulls) > 12, "UCB1 plays the arms almost in turn"
assert max(means) - min(means) < 0.025, "the means are within about 0.02"
assert max(measured.result.arm_summary(), key=lambda arm: arm.pulls).name == "wdeg ca.cd", "the favourite"
final = {name: sum(ex.measured_regret(one)[-1] for one in many) / len(many) for name, many in replays.items()}
assert ex.measured_regret(measured)[-1] < 0.5 * final["rotation (replay)"], "the regret bends with c = 0.1"
assert min(final.values()) > 0.7 * final["rotation (replay)"], "the others stay near a rotation"
assert all(len(one.improvements) > 1 for one in results.values()), "each line steps down"
assert [name for name, one in results.items() if one.bound > 0] == ["auto"], "only auto raises its bound"
""",
    "2-your-own-parts": """
def final(group):
    return {name: sum(ex.measured_regret(one)[-1] for one in many) / 10 for name, many in group.items()}
def favourite(result):
    return max(result.arm_summary(), key=lambda arm: arm.pulls).name
steady, moving = final(fixed), final(drifting)
assert max(steady["Optimist"], steady["UCB1"]) < steady["DiscountedUCB"] < steady["WinStay"] / 4, "fixed arms"
assert max(moving["UCB1"], moving["DiscountedUCB"]) < min(0, moving["Optimist"]), "drifting arms"
assert abs(moving["Rotation"]) < 10, "the rotation ends near zero"
assert "simulated" in ax.get_title("left") and "simulated" in ax.get_ylabel(), "nothing was measured"
assert len(first_fail.runs) == len(cheap.runs) == len(mixed.runs) == 100, "the problem is too hard to finish"
assert favourite(first_fail) != favourite(cheap) == "Lexico()", "each reward has its own favourite"
means = [arm.mean_reward for arm in mixed.arm_summary()]
assert max(means) - min(means) < 0.1, "the means end a few hundredths apart"
""",
    "3-mab-chs-against-mab-vh": """
assert not comparison.contradictions
assert len(jobs) == len(INSTANCES) * len(strategies) * len(SEEDS) and jobs.solved.all()
assert (by_strategy.work.nunique() > len(INSTANCES)).all(), "the seeds matter to every strategy"
for name, forced in {"mab-chs-train": 90, "mab-chs": 9, "mab-vh": 5}.items():
    own = jobs[jobs.strategy == name]
    assert (own["chosen runs"] == (own.runs - forced).clip(lower=0)).all(), "forced runs are no choices"
assert list(idle) == ["lc-mab-chs-train", "mab-chs-train"], "easy instances are noticed"
work = jobs.groupby("strategy").work.agg(stats.gmean)
assert np.isclose(verdicts.ratio["mab-chs / mab-vh"], work["mab-chs"] / work["mab-vh"])
assert verdicts.low.notna().all()
"""
    + JUDGE.format(below="as in the paper", above="against the paper"),
    "4-a-contextual-policy": """
assert not set(TRAIN) & set(TEST), "the test problems are unseen"
assert strategies[ours].policy_state == state, "the file holds the state, and the test leaves it alone"
favourites = shares.idxmax(axis=1)
assert favourites[ours].nunique() > 1, "the trained LinUCB uses its context"
assert favourites["UCB1, trained"].nunique() == 1, "UCB1 has none"
assert not np.allclose(shares.loc[ours], shares.loc["LinUCB, untrained"], atol=0.2), "training matters"
assert alone.idxmin().nunique() > 1, "no arm is best everywhere"
assert np.allclose(verdicts.ratio, costs["all"][ours] / costs["all"][baselines])
assert verdicts.low.notna().all()
"""
    + JUDGE.format(below="cheaper", above="dearer"),
}

SMALL = {
    "3-mab-chs-against-mab-vh": """
assert len(set(SEEDS)) > 1
INSTANCES = {f"rb-{k}": ex.model_rb(26, seed=k) for k in range(5)}
SEEDS = SEEDS[:2]
""",
    "4-a-contextual-policy": """
assert not set(TRAIN) & set(TEST)
TRAIN, TEST, SEEDS, CONFLICT_LIMIT = TRAIN[:6], TEST[:3], SEEDS[:1], 10_000
""",
}
"""What follows the cell of parameters, in the notebooks whose full run takes minutes."""

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="measuring and campaigns need os.fork")


def read(name):
    return nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)


@pytest.fixture
def execute(tmp_path, monkeypatch):
    # A backend chosen for scripts would replace the notebook's own, and no figure would be shown.
    monkeypatch.delenv("MPLBACKEND", raising=False)

    def run(name, parameters, claims):
        notebook = read(name)
        if parameters:
            (cell,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", []))
            cell.source += parameters
        notebook.cells.append(nbformat.v4.new_code_cell(claims))
        nbclient.NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        assert any("image/png" in output.get("data", {}) for output in outputs)
        assert not [output.text for output in outputs if output.get("name") == "stderr"]

    return run


@needs_fork
@pytest.mark.parametrize("name", CLAIMS)
def test_a_notebook_runs_and_its_text_is_true(name, execute):
    execute(name, SMALL.get(name), CLAIMS[name])


@needs_fork
def test_the_comparison_runs_on_a_folder(execute, tmp_path):
    folder = tmp_path / "instances"
    folder.mkdir()
    mabsolve.write(ex.model_rb(26), folder / "rb-1.xml.gz")
    mabsolve.write(ex.langford(2), folder / "trivial.xml")
    mabsolve.write(ex.langford(14), folder / "hard.xml")
    (folder / "broken.xml").write_text("<instance")
    parameters = """
INSTANCES, SEEDS, CONFLICT_LIMIT = "instances", [1], 800
"""
    claims = """
assert every_job.instance.nunique() == 4
assert list(log_cost.index) == ["rb-1", "trivial"], "what is broken or never solved is left out"
own = jobs[jobs.instance == "rb-1"]
assert set(own.cost[~own.solved]) == {2 * own.work.max()}, "an unsolved job is penalised"
assert np.isfinite(verdicts.ratio).all() and set(verdicts.verdict) == {"too few instances"}
"""
    execute("3-mab-chs-against-mab-vh", parameters, claims)


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("3-mab-chs-against-mab-vh", "chose most of the runs of every bandit"),
        ("4-a-contextual-policy", r"\nUCB1, trained .* cheaper"),
        ("4-a-contextual-policy", r"LinUCB, untrained; UCB1, untrained; blind.*: undecided"),
        ("4-a-contextual-policy", r"(\n\w+ +\S+ +(\S+) +\2){3}\nfrequency +\S+ +dom/ddeg +frba"),
    ],
    ids=["the policy chooses", "beats trained UCB1", "does not win", "right on three families"],
)
def test_a_stored_full_run_shows_what_its_text_says(name, pattern):
    outputs = [output for cell in read(name).cells for output in cell.get("outputs", [])]
    texts = [output.get("text") or output.data["text/plain"] for output in outputs]
    assert any(re.search(pattern, text) for text in texts)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_with_clean_outputs(path):
    cells = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for output in (output for cell in cells for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"


def test_every_notebook_has_claims():
    assert [path.stem for path in NOTEBOOKS] == list(CLAIMS)
