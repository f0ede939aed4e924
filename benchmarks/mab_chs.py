"""MAB-CHS against MAB-VH as published, by work: python benchmarks/mab_chs.py STORE CSP...

It also crosses the two sets of arms with the two restart sequences and the two rewards, and runs both bandits
as mabsolve names them. It writes a row for each job to benchmarks/results/mab-chs.csv.
The third notebook reads those.
"""

import csv
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

from mabsolve import experiments as ex
from mabsolve.bandit import Bandit, UnassignedRatio, resolve
from mabsolve.policies import UniformRandom

WORK_LIMIT, SEEDS = 2e9, [1, 2, 3]
ROWS = Path(__file__).with_name("results") / "mab-chs.csv"
COLUMNS = (
    "instance strategy seed outcome status goal seconds time_limit work_limit work conflicts runs".split()
)


def published(name: str) -> Bandit:
    """The papers break no symmetry, and count a variable as unassigned until it is branched on."""
    strategy = replace(resolve(name), rewriting=False)
    if isinstance(strategy.reward, UnassignedRatio):
        return replace(strategy, reward=UnassignedRatio(until_branched=True))
    return strategy


def strategies() -> dict[str, Bandit]:
    names = "mab-vh", "mab-chs", "mab-chs-train", "lc-mab-chs-train", "mab-chs-shared", "chs-0.1"
    chosen = {name: published(name) for name in names}
    chosen["random-chs"] = replace(chosen["mab-chs"], policy=UniformRandom())
    # Each reward keeps the factor of UCB1 that it was published with.
    for arms, restarts, reward in product(("chs", "vh"), repeat=3):
        if len({arms, restarts, reward}) > 1:
            rewarded = chosen[f"mab-{reward}"]
            chosen[f"{arms} arms, {restarts} restarts, {reward} reward"] = replace(
                rewarded, arms=chosen[f"mab-{arms}"].arms, restarts=chosen[f"mab-{restarts}"].restarts
            )
    return chosen | {f"{name}, unchanged": resolve(name) for name in ("mab-vh", "mab-chs")}


def main() -> None:
    store, *instances = sys.argv[1:]
    comparison = ex.compare(instances, strategies(), work_limit=WORK_LIMIT, seeds=SEEDS, jobs=2, store=store)
    print(comparison, comparison.ratios(against="mab-vh"), sep="\n\n")
    with ROWS.open("w", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(COLUMNS)
        for job in comparison.jobs:
            values = (getattr(job, column) for column in COLUMNS)
            writer.writerow(round(value, 2) if isinstance(value, float) else value for value in values)


if __name__ == "__main__":
    main()
