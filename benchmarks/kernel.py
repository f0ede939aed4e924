"""The speed of the kernel on generated problems: python benchmarks/kernel.py [STRATEGY].

Each problem is searched for a fixed number of conflicts, so two builds do the same search and their times
can be compared, if they are measured one after the other.
"""

import sys

import mabsolve
from mabsolve.experiments import (
    frequency_assignment,
    graph_colouring,
    langford,
    model_rb,
    quasigroup_completion,
)

CONFLICTS = 100_000
PROBLEMS = {
    "Model RB (binary tables)": lambda: model_rb(45),
    "quasigroup (allDifferent)": lambda: quasigroup_completion(40),
    "colouring (disequalities)": lambda: graph_colouring(300, 5),
    "Langford (offsets)": lambda: langford(14),
    "frequencies (optimisation)": lambda: frequency_assignment(90, 80, minimize=True),
}


def main() -> None:
    strategy = sys.argv[1] if len(sys.argv) > 1 else None
    print(f"{'problem':<28}{'conflicts':>10}{'seconds':>9}{'conflicts/s':>13}{'between runs':>14}")
    for name, make in PROBLEMS.items():
        result = mabsolve.solve(make(), strategy, conflict_limit=CONFLICTS)
        first, last = result.runs[0], result.runs[-1]
        searching = last.elapsed - first.elapsed + first.seconds
        between = 1 - sum(run.seconds for run in result.runs) / searching
        rate = result.conflicts / searching
        print(f"{name:<28}{result.conflicts:>10}{searching:>9.2f}{rate:>13,.0f}{between:>14.1%}")


if __name__ == "__main__":
    main()
