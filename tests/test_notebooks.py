"""Each notebook is executed, and what its text claims is then checked on its own variables."""

import os
import re
from pathlib import Path

import pytest

nbformat = pytest.importorskip("nbformat")
nbclient = pytest.importorskip("nbclient")

ROOT = Path(__file__).parent.parent
NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))

CLAIMS = {
    "1-first-solve": """
_, pulls, means = zip(*result.arm_summary())
assert max(pulls) - min(pulls) <= 2 and min(pulls) > 12, "UCB1 plays the arms almost in turn"
assert max(means) - min(means) < 0.025, "the means are within about 0.02"
assert max(measured.result.arm_summary(), key=lambda arm: arm.pulls).name == "wdeg ca.cd", "the favourite"
final = {name: sum(ex.measured_regret(one)[-1] for one in many) / 20 for name, many in simulations.items()}
assert ex.measured_regret(measured)[-1] < 0.5 * final["rotation (simulated)"], "the regret bends with c = 0.1"
assert min(final.values()) > 0.7 * final["rotation (simulated)"], "the others stay near a rotation"
rows = sorted(recording.reward_against_cost(), key=lambda row: row["mean_reward"])
assert [row["arm"] for row in rows] == ["dom/ddeg", "lexico", "CHS", "wdeg ca.cd"]
assert rows[-1]["work_alone"] > 2 * rows[0]["work_alone"] and not rows[1]["solved"], "the reward misleads"
assert solves.ratios()[0].ratio > 1, "the policy of lowest regret needs more work than a rotation"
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
solved = {row["strategy"]: row["solved"] for row in stored.scores()}
assert len(stored.instances) == 99 and round(solved["mab-vh"] - solved["mab-chs"]) == 2
assert [row["p_value"] < 0.05 for row in steps] == [True, False, False, False]
assert max(ranking, key=solved.get) == "lc-mab-chs-train"
assert [round(solved[f"{name}, unchanged"] - solved[name]) for name in ("mab-chs", "mab-vh")] == [5, 7]
assert all(row["p_value"] > 0.05 for row in [*changes, *nine]), "no row is significant"
arms_1, restarts_1, reward_1, arms_2, restarts_2, reward_2 = (row["ratio"] for row in changes)
assert all(1.1 < gain < 1.16 for gain in (1 / arms_1, arms_2, restarts_1, 1 / restarts_2)), "10 to 15%"
assert max(abs(reward_1 - 1), abs(reward_2 - 1)) < 0.04, "the reward hardly matters"
assert [round(row["ratio"], 2) for row in nine] == [0.95, 0.92, 1.08]
assert not live.contradictions and live.unit == "work"
assert all(share > 0.8 for share in regret.values()), "neither policy does much better than a rotation"
""",
    "4-a-contextual-policy": """
assert not set(TRAIN) & set(TEST), "the test problems are unseen"
assert strategies[ours].policy_state == state, "the file holds the state, and the test leaves it alone"
favourites = shares.idxmax(axis=1)
assert favourites[ours].nunique() > 1, "the trained LinUCB uses its context"
assert favourites["UCB1, trained"].nunique() == 1, "UCB1 has none"
assert (shares.loc[ours] - shares.loc["LinUCB, untrained"]).abs().max(axis=None) > 0.2, "training matters"
assert alone.idxmin().nunique() > 1, "no arm is best everywhere"
""",
    "5-a-laboratory-for-policies": """
assert alone.query("strategy != 'virtual best'").groupby("family").geometric_mean.idxmin().map(
    alone.strategy
).nunique() > 1, "no engine is best everywhere"
assert len(tuning.trials) == TRIALS and set(kept_out) < set(instances)
assert {name.split("-")[0] for name in kept_out} == set(tuning.held_out_families)
assert not live.contradictions and live.instances == modelled.instances
""",
}

SMALL = {
    "3-mab-chs-against-mab-vh": f"""
ROWS = {str(ROOT / "benchmarks" / "results" / "mab-chs.csv")!r}
SEEDS, WORK_LIMIT = SEEDS[:1], 2e7
""",
    "4-a-contextual-policy": """
assert not set(TRAIN) & set(TEST)
TRAIN, TEST, SEEDS, CONFLICT_LIMIT = TRAIN[:6], TEST[:3], SEEDS[:1], 10_000
""",
    "5-a-laboratory-for-policies": """
SIZE, WORK_LIMIT, SEEDS, TRIALS = 1, 5e7, 1, 6
""",
}
"""What follows the cell of parameters, in the notebooks whose full run takes minutes."""

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="measuring needs os.fork")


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


@pytest.mark.parametrize(
    ("name", "pattern"),
    [
        ("3-mab-chs-against-mab-vh", r"\nchs-0.1 +mab-vh +20 +0\.\d+ .* 0\.0[0-4]\d*$"),
        ("4-a-contextual-policy", r"\nUCB1, trained .* 0\.00\d+\n.*\nblind .* 0\.0[0-4]\d*\n"),
        (
            "4-a-contextual-policy",
            r"(?s)LinUCB, untrained [^\n]* 0\.1\d*\n.*UCB1, untrained [^\n]* 0\.0[5-9]",
        ),
        (
            "5-a-laboratory-for-policies",
            r"\nreplayed +tuned +auto +10 +18\b.*\n.*\nlive +tuned +auto +10 +18\b",
        ),
        ("5-a-laboratory-for-policies", r"mac=9\..*\n.*kept out \(frequency, knapsack\)"),
        ("4-a-contextual-policy", r"(\n\w+ +\S+ +(\S+) +\2){3}\nfrequency +\S+ +dom/ddeg +frba"),
    ],
    ids=["one arm", "beats two", "gains little", "tuned loses", "overfits", "right on three families"],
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
