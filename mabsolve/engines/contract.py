"""What an engine must provide. This is all that the restart loop knows of one."""

from collections.abc import Iterator
from typing import ClassVar, NamedTuple, Protocol

from mabsolve._support.validation import LARGEST_CUTOFF
from mabsolve.engines.workspace import Workspace
from mabsolve.heuristics import Context, Selector, ValueSelector
from mabsolve.propagation.propagator import Propagator
from mabsolve.propagation.store import Store

LONGEST_HOLD = 20_000_000
"""The most work for which an engine may hold a solution back, since a limit would lose it."""


class RunningArm(NamedTuple):
    selector: Selector
    values: ValueSelector
    solution_saving: bool


class Budget(NamedTuple):
    """A run ends once it has used up one of these, but not before its first conflict."""

    conflicts: int
    decisions: int = LARGEST_CUTOFF
    nodes: int = LARGEST_CUTOFF
    work: int = LARGEST_CUTOFF

    def less(self, spent: "Counts", work: int) -> "Budget | None":
        """Return what is left, or None if the run is over."""
        left = Budget(
            self.conflicts - spent.conflicts,
            self.decisions - spent.decisions,
            self.nodes - spent.nodes,
            self.work - work,
        )
        return left if min(left) > 0 or not spent.conflicts else None


class Counts(NamedTuple):
    """The fields of a `Run` that only the engine knows."""

    decisions: int
    conflicts: int
    nodes: int
    unassigned_sum: float
    log_pruned: float
    log_space: float
    log_branched: float
    log_refuted: float
    branched: int
    unbranched_sum: float

    @classmethod
    def none(cls) -> "Counts":
        return _NO_COUNTS

    def plus(self, other: "Counts") -> "Counts":
        """Add the steps of another search. Those of several have no tree, so no sizes of one."""
        return _NO_COUNTS._replace(
            decisions=self.decisions + other.decisions,
            conflicts=self.conflicts + other.conflicts,
            nodes=self.nodes + other.nodes,
            unassigned_sum=self.unassigned_sum + other.unassigned_sum,
            unbranched_sum=self.unbranched_sum + other.unbranched_sum,
        )


NOTHING_REFUTED = -1000.0
"""A log whose exponential is 0."""
_NO_COUNTS = Counts(0, 0, 0, 0.0, 0.0, 0.0, 0.0, NOTHING_REFUTED, 0, 0.0)


class RunningEngine(Protocol):
    """An engine during one solve."""

    @property
    def exhausted(self) -> bool:
        """Whether a run has ended with no solution left that is still wanted."""

    @property
    def applies(self) -> bool:
        """Whether it has something to do now. If not, its arms sleep, but it must still be able to play."""

    def prepare_run(self) -> Context:
        """Precedes each `play`. Return the context in which to start the arm's heuristics."""

    def play(self, arm: RunningArm, budget: Budget) -> Iterator[None]:
        """Make one run, from the root and back to it.

        Yield whenever the store holds a solution. The caller reads it and tightens the objective's bound.
        Only an enumeration without an objective goes on after one, and never finds it again. What is left
        changed at the root must hold in every solution that is still wanted. A limit is an exception from
        the network, after which no run is made.
        """

    def counts(self) -> Counts:
        """Describe the latest run, even one that a limit cut short."""


class Engine:
    """The settings of a way to make runs, which `Bandit(search=...)` and `Arm(search=...)` take."""

    lowered_for_learning: ClassVar[bool] = False
    """Whether it gains from the helper variables that only learnt clauses make use of."""
    exclusive: ClassVar[bool] = False
    """Whether it must be the engine of all the arms, or of none."""
    reads_blueprint: ClassVar[bool] = False
    """Whether the workspace must keep the blueprint even for a problem without an objective."""
    repairs: ClassVar[bool] = False
    """Whether it starts as a TreeSearch that can search a neighbourhood."""
    assumes: ClassVar[bool] = False
    """Whether its arms are to play under `Assumptions`."""

    @classmethod
    def constraints(cls, store: Store) -> list[Propagator]:
        """Return what it needs in the network, besides the problem's own constraints."""
        return []

    def start(self, workspace: Workspace) -> RunningEngine:
        """Return new running state."""
        raise NotImplementedError
