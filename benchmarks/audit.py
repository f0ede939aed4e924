"""Hold every reason, clause, row and cut against a solution: python benchmarks/audit.py INSTANCE...

The default strategy finds the solution. `lcg` and `lp` then search from scratch, and are checked until they
have one as good. The last lines say which propagators most often fell back on citing all that they read.
"""

import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path

import mabsolve
from mabsolve.bandit import resolve
from mabsolve.search.audit import audit
from mabsolve.search.starting import solver_for

SOLVE_SECONDS, AUDIT_SECONDS = 2, 1.5
PATIENCE = 15
"""Seconds to wait for a first solution."""


def solution_of(problem: mabsolve.Problem) -> list[int] | None:
    def has_waited() -> bool:
        return solver.ledger.found > 0 and solver.monitor.elapsed() > SOLVE_SECONDS

    solver = solver_for(problem, resolve(), time_limit=PATIENCE, stop=has_waited)
    solver.solve()
    return solver.ledger.values


def main() -> None:
    asked: Counter[str] = Counter()
    declined: Counter[str] = Counter()
    audited = steps = 0
    for path in sys.argv[1:]:
        problem = mabsolve.read(path)
        if (known := solution_of(problem)) is None:
            continue
        audited += 1
        for name in ("lcg", "lp"):
            # Symmetry breaking may leave the known solution out.
            strategy = replace(resolve(name), rewriting=problem.objective is not None)
            found = audit(problem, known, strategy, time_limit=AUDIT_SECONDS)
            print(f"{Path(path).name:<50}{name:>4}{found.steps:>9} steps", flush=True)
            asked, declined, steps = asked + found.asked, declined + found.declined, steps + found.steps
    print(f"{audited} of {len(sys.argv) - 1} instances had a solution, and none of {steps} steps lost it")
    print(f"{declined.total()} of {asked.total()} reasons fell back:", declined.most_common(6))


if __name__ == "__main__":
    main()
