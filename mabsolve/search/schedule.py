"""What each run is given: the training phase, then the restart sequence."""

from collections.abc import Iterator
from typing import NamedTuple

from mabsolve.search.strategy import Strategy
from mabsolve.validation import LARGEST_CUTOFF, require_integer


class Plan(NamedTuple):
    phase: str
    arm: int | None
    """None leaves the choice to the policy."""
    cutoff: int
    in_decisions: bool
    random_order: bool
    reset: bool
    """Whether the arms forget their scores first."""


class Schedule:
    def __init__(self, strategy: Strategy) -> None:
        self.strategy = strategy
        self.training = iter(
            () if strategy.training is None else strategy.training.schedule(len(strategy.arms))
        )
        self.in_decisions = getattr(strategy.restarts, "count", None) == "decisions"
        self.improved()

    def improved(self) -> None:
        """Begin the restart sequence, as after each better solution."""
        self.cutoffs: Iterator[int] = iter(self.strategy.restarts.cutoffs())
        self.runs = 0

    def next(self) -> Plan:
        strategy = self.strategy
        if (run := next(self.training, None)) is not None:
            name = type(strategy.training).__name__
            require_integer(f"the arm of a run of {name}", run.arm, 0, len(strategy.arms) - 1)
            require_integer(f"the cutoff of a run of {name}", run.cutoff)
            return Plan("training", int(run.arm), int(run.cutoff), self.in_decisions, run.random_order, False)
        # Once a finite sequence has ended, one last run finishes the search.
        cutoff = next(self.cutoffs, LARGEST_CUTOFF)
        if type(cutoff) is not int or not 0 < cutoff <= LARGEST_CUTOFF:
            require_integer(f"a cutoff of {type(strategy.restarts).__name__}", cutoff)
        reset = self.runs == strategy.reset_every
        self.runs = 1 if reset else self.runs + 1
        return Plan("search", None, int(cutoff), self.in_decisions, False, reset)
