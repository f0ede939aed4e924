"""What each run is given: the training phase, then the restart sequence."""

from collections.abc import Iterator
from typing import NamedTuple

from mabsolve._support.validation import LARGEST_CUTOFF, require_integer
from mabsolve.bandit.settings import Bandit
from mabsolve.engines.contract import Budget
from mabsolve.engines.restarts import WORK_OF_A_CONFLICT, Count, checked_cutoffs, count_of
from mabsolve.records.result import Run


class Plan(NamedTuple):
    phase: str
    arm: int | None
    """None leaves the choice to the policy."""
    cutoff: int
    counted: Count
    random_order: bool
    reset: bool
    """Whether the arms forget their scores first."""
    most_work: int = LARGEST_CUTOFF
    """Where the cutoff counts something else."""

    def budget(self, conflicts_left: int, work_left: int) -> Budget:
        work = min(self.cutoff if self.counted == "work" else self.most_work, work_left)
        if self.counted == "backtracks":
            return Budget(min(self.cutoff, conflicts_left), work=work)
        return Budget(conflicts_left, **{self.counted: self.cutoff, "work": work})

    def is_used_up(self, run: Run) -> bool:
        counted = getattr(run, "conflicts" if self.counted == "backtracks" else self.counted)
        return bool(counted >= self.cutoff or (self.counted != "work" and run.work >= self.most_work))


class Schedule:
    def __init__(self, strategy: Bandit) -> None:
        self.strategy = strategy
        self.training = iter(
            () if strategy.training is None else strategy.training.schedule(len(strategy.arms))
        )
        self.counted = count_of(strategy.restarts)
        self.improved()

    def improved(self) -> None:
        """Begin the restart sequence, as after each better solution."""
        self.cutoffs: Iterator[int] = checked_cutoffs(self.strategy.restarts)
        self.runs = 0

    def next(self) -> Plan:
        strategy = self.strategy
        if (run := next(self.training, None)) is not None:
            name = type(strategy.training).__name__
            require_integer(f"the arm of a run of {name}", run.arm, 0, len(strategy.arms) - 1)
            require_integer(f"the cutoff of a run of {name}", run.cutoff)
            # So little work would end the run at its first conflict, so it was meant as backtracks.
            counted = (
                "backtracks" if self.counted == "work" and run.cutoff < WORK_OF_A_CONFLICT else self.counted
            )
            return Plan("training", int(run.arm), int(run.cutoff), counted, run.random_order, False)
        reset = self.runs == strategy.reset_every
        self.runs = 1 if reset else self.runs + 1
        return Plan("search", None, next(self.cutoffs), self.counted, False, reset)
