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
assert max(measured.result.arm_summary(), key=lambda arm: arm.pulls).name.startswith("CaCd"), "the favourite"
final = {name: sum(ex.measured_regret(one)[-1] for one in many) / len(many) for name, many in replays.items()}
assert ex.measured_regret(measured)[-1] < 0.5 * final["rotation"], "the regret bends with c = 0.1"
assert min(final.values()) > 0.7 * final["rotation"], "the others stay near a rotation"
assert all(len(one.improvements) > 1 for one in results.values()), "each line steps down"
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
assert len(first_fail.runs) == len(cheap.runs) == len(mixed.runs) == 100, "the problem is too hard to finish"
assert favourite(first_fail) != favourite(cheap) == "Lexico()", "each reward has its own favourite"
means = [arm.mean_reward for arm in mixed.arm_summary()]
assert max(means) - min(means) < 0.1, "the means end a few hundredths apart"
""",
    "3-mab-chs-against-mab-vh": """
assert (steps["all"] > 1).any(), "the ranking does not hold as a whole"
by_family = steps[list(families)]
assert ((by_family < 1).any(axis=1) & (by_family > 1).any(axis=1)).any(), "a step depends on the family"
assert steps["all"].between(0.5, 2).all(), "no step is worth a factor of two"
assert jobs[jobs.strategy.str.endswith("train")]["ended in training"].mean() > 0.5, "most end in training"
_, pulls, _ = zip(*result.arm_summary())
assert max(pulls) < 1.4 * min(pulls), "the runs are spread almost evenly"
assert not comparison.contradictions
""",
}


@pytest.mark.skipif(not hasattr(os, "fork"), reason="measuring and campaigns need os.fork")
@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_its_text_is_true(path, tmp_path, monkeypatch):
    # A backend chosen for scripts would replace the notebook's own, and no figure would be shown.
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(CLAIMS[path.stem]))
    nbclient.NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_with_clean_outputs(path):
    cells = [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for output in (output for cell in cells for output in cell.outputs):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"


def test_every_notebook_has_claims():
    assert [path.stem for path in NOTEBOOKS] == list(CLAIMS)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="measuring needs os.fork")
def test_the_examples_of_the_plots_page_run(tmp_path, monkeypatch):
    import matplotlib.pyplot as plt

    plt.switch_backend("Agg")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "plots.md").read_text(encoding="utf-8")
    exec("".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL)), {})
    plt.close("all")
    assert (tmp_path / "choices.png").stat().st_size > 1000
