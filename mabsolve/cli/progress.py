"""A line of live progress on standard error, when that is a terminal."""

import os
import sys
from time import monotonic
from typing import Self

from mabsolve.search.base import Solve

SECONDS_BETWEEN_LINES = 0.2


class Progress:
    """One line is redrawn in place. Importing rich for that would cost a quarter of a short solve."""

    def __init__(self, solver: Solve) -> None:
        self.solver = solver
        self.wanted = sys.stderr.isatty()
        self.due = monotonic() + SECONDS_BETWEEN_LINES
        self.shown = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.clear()

    def refresh(self) -> None:
        if not self.wanted or monotonic() < self.due:
            return
        self.due = monotonic() + SECONDS_BETWEEN_LINES
        solver = self.solver
        parts = [f"{solver.monitor.elapsed():.1f} s", f"run {len(solver.ledger.runs) + 1}"]
        parts.append(f"{sum(run.conflicts for run in solver.ledger.runs):,} conflicts")
        if solver.ledger.objective is not None:
            parts.append(f"best {solver.ledger.objective}")
        elif solver.ledger.found:
            parts.append(f"{solver.ledger.found:,} solutions")
        if solver.ledger.bound is not None:
            parts.append(f"bound {solver.ledger.bound}")
        if solver.ledger.runs:
            last = solver.ledger.runs[-1]
            parts.append(f"reward {last.reward:.3f} for {solver.arm_names[last.arm]}")
        line = " | ".join(parts)[: (os.get_terminal_size(sys.stderr.fileno()).columns or 80) - 1]
        print("\r" + line.ljust(self.shown), end="", file=sys.stderr, flush=True)
        self.shown = len(line)

    def clear(self) -> None:
        if self.shown:
            print("\r" + " " * self.shown + "\r", end="", file=sys.stderr, flush=True)
            self.shown = 0
