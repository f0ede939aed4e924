"""The lines that tell how a solve goes: one for each better cost or bound, and one at the end."""

import sys
from collections.abc import Callable

from mabsolve.bandit import Bandit
from mabsolve.bandit.settings import choice_names
from mabsolve.records.cells import printable
from mabsolve.records.result import Cost, Result, Run, relative_gap

LOGGER = "mabsolve"
Write = Callable[[str], object]


def writer(verbose: bool) -> Write | None:
    """Return what logs a line at the level INFO, and prints it if `verbose`; or None if nobody listens."""
    # A program that has not imported logging has not configured it, and need not pay for the import.
    logging = sys.modules.get("logging")
    logger = logging.getLogger(LOGGER) if logging else None
    if not (verbose or (logging and logger and logger.isEnabledFor(logging.INFO))):
        return None

    def write(line: str) -> None:
        if logger:
            logger.info("%s", line)
        if verbose:
            print(line, flush=True)

    return write


class SolveLog:
    def __init__(self, write: Write, strategy: Bandit, minimize: bool) -> None:
        self.write, self.minimize = write, minimize
        self.engines = [
            printable(name)
            for arm, name in zip(strategy.arms, choice_names(strategy), strict=True)
            for _ in (arm.full_arms if isinstance(arm, Bandit) else [arm])
        ]
        """For each arm, the name of the top-level choice that holds it."""
        self.cost: Cost | None = None
        self.bound: int | None = None

    def note_hint(self, cost: Cost | None, elapsed: float) -> None:
        if cost is not None:
            self.cost = cost
            self._line(elapsed, "hint")

    def note_run(self, run: Run) -> None:
        """A worker's run may end with a cost that another worker found, or has since beaten."""
        before = self.cost, self.bound
        if run.solutions and run.objective is not None:
            best = min if self.minimize else max
            self.cost = run.objective if self.cost is None else best(self.cost, run.objective)
        self.bound = self.bound if run.bound is None else run.bound
        if (self.cost, self.bound) != before:
            self._line(run.elapsed, self.engines[run.arm])

    def note_end(self, result: Result) -> None:
        self.cost, self.bound = result.objective, result.bound
        self._line(result.seconds, result.status)

    def _line(self, elapsed: float, source: str) -> None:
        gap = relative_gap(self.cost, self.bound)
        figures = {
            "cost": self.cost,
            "bound": self.bound,
            "gap": f"{gap:.1%}" if gap < float("inf") else None,
        }
        known = [f"{name} {value}" for name, value in figures.items() if value is not None]
        self.write("  ".join([f"{elapsed:7.2f} s", *known, source]))
