"""Draw cactus.png from benchmarks/results/peers.tsv."""

import csv
from collections import defaultdict
from pathlib import Path

import matplotlib.pyplot as plt

from mabsolve.experiments.style import line_style, prepare

HERE = Path(__file__).parent
NAMES = {
    "mabsolve": "mabsolve",
    "ace": "ACE",
    "cosoco": "cosoco",
    "cpsat-lp": "CP-SAT, one worker",
}
LIMIT = 10

times = defaultdict(list)
with open(HERE.parents[1] / "benchmarks" / "results" / "peers.tsv", newline="") as file:
    for row in csv.DictReader(file, delimiter="\t"):
        is_solved = row["goal"] == "satisfy" and row["status"] in ("sat", "unsat") and row["refused"] == "0"
        if is_solved and row["set"] == "academic":
            times[row["solver"]].append(float(row["seconds"]))

ax = prepare(None, xlabel="seconds, start-up included", ylabel="CSPs solved, of 99")
for series, (solver, name) in enumerate(NAMES.items()):
    count = len(times[solver])
    steps = [0, *sorted(times[solver]), LIMIT], [*range(count + 1), count]
    ax.step(*steps, where="post", label=f"{name} ({count})", **line_style(series))
ax.set(xlim=(0, LIMIT), ylim=(0, None))
ax.legend(loc="lower right", frameon=False)
plt.savefig(HERE / "cactus.png", dpi=120)
