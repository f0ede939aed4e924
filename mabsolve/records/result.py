"""What a solve returns."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from mabsolve.records.levels import Level
    from mabsolve.records.tables import Table

Cost = int | tuple[int, ...]
"""An objective value. A lexicographic objective has one integer for each of its terms."""


def relative_gap(objective: Cost | None, bound: int | None) -> float:
    """Return |objective − bound| / max(|objective|, 1), which is infinite while either is unknown."""
    if bound is None or not isinstance(objective, int):
        return math.inf
    return abs(objective - bound) / max(abs(objective), 1)


def _known_gap(objective: Cost | None, bound: int | None) -> float | None:
    gap = relative_gap(objective, bound)
    return None if gap == math.inf else gap


class Status(StrEnum):
    """The answer, spelled as on the `s` line of the XCSP3 competition."""

    SATISFIABLE = "SATISFIABLE"
    """There is a solution. If there is an objective, a better one may exist."""
    UNSATISFIABLE = "UNSATISFIABLE"
    """It is proved that there is no solution."""
    OPTIMUM = "OPTIMUM FOUND"
    """It is proved that no solution is better."""
    UNKNOWN = "UNKNOWN"
    """Search ended with neither a solution nor a proof."""


class Run(NamedTuple):
    """One run, from a restart to the next. Rewards and plots read nothing else.

    A variable is unassigned while its domain holds more than one value. Logarithms are natural.
    """

    number: int
    """Position in the solve, from 0."""
    phase: str
    """Either "training" or "search"."""
    arm: int
    """The arm that was played, as an index into `Result.arms`."""
    cutoff: int
    """The limit at which the run was to restart, in what the restart sequence counts."""
    reward: float
    """In [0, 1], as the policy that chose the arm got it. NaN in the record handed to the reward function."""
    decisions: int
    """Assignments x = a that the search tried."""
    conflicts: int
    """Assignments and refutations that failed."""
    seconds: float
    """How long this run took."""
    elapsed: float
    """Seconds from the start of the solve to the end of this run."""
    solutions: int
    """How many solutions this run found."""
    objective_before: Cost | None
    """The best objective value known when the run began."""
    objective: Cost | None
    """The best objective value known when it ended."""
    nodes: int
    """Assignments and refutations."""
    work: int
    """The run's cost, in units of about a nanosecond. Unlike `seconds`, it is reproducible."""
    unassigned_sum: float
    """Sum, over the conflicts, of the share of variables that were unassigned."""
    log_pruned: float
    """Log of the sum, over conflicts, of the product of the unassigned variables' root sizes; 0 if none."""
    log_space: float
    """Log of the product of all domain sizes at the root of this run."""
    log_branched: float
    """Log of the product of the root sizes of the variables that the run branched on."""
    log_refuted: float = 0.0
    """Log of the share of the search tree that the run refuted, where x = a has 1/|D(x)| of its node."""
    cut_short: bool = False
    """Whether a limit ended the run early. Such a run is the last, and is no pull of its arm."""
    branched: int = 0
    """How many distinct variables the run branched on."""
    bound: int | None = None
    """The proven bound on the objective when the run ended: no solution is better."""
    unbranched_sum: float = 0.0
    """Sum, over the conflicts, of 1 − the decisions on the branch / the number of variables."""
    worker: int = 0
    """Which process made the run, from 0. Its costs are those that this worker knew."""
    outer_rewards: tuple[float, ...] | None = None
    """For an arm in a group: what the policies that chose its groups got, the outermost first."""


class Improvement(NamedTuple):
    """A better solution of an optimisation problem, and when it was found."""

    elapsed: float
    objective: Cost


class _SolutionFields(NamedTuple):
    values: dict[Any, int | str]
    objective: Cost | None
    elapsed: float


class Solution(_SolutionFields):
    """What `on_solution` gets: the `values` by variable, their `objective`, and the seconds `elapsed`."""

    bound: int | None = None
    """The proven bound before the run that found it. It is an attribute, and no member of the tuple."""

    @property
    def gap(self) -> float | None:
        """|objective − bound| / max(|objective|, 1), or None while either is unknown."""
        return _known_gap(self.objective, self.bound)


class ArmSummary(NamedTuple):
    """An arm's name, how many runs it made, and their mean reward, which is None if it made none."""

    name: str
    pulls: int
    mean_reward: float | None


@dataclass(frozen=True, repr=False)
class Result:
    """The answer of one solve and the record of its runs. `pandas.DataFrame(result.runs)` loads them."""

    status: Status
    """What was found or proved."""
    solution: dict[Any, int | str] | None
    """The best solution found, by variable or by name, checked against every constraint."""
    objective: Cost | None
    """The objective's value in `solution`, a tuple if it is lexicographic. None if either is absent."""
    runs: tuple[Run, ...]
    """A `Run` for each restart, in order."""
    arms: tuple[str, ...]
    """A name for each arm. `Run.arm` indexes it."""
    improvements: tuple[Improvement, ...]
    """The time and the objective value of each better solution."""
    solutions: int
    """How many solutions were found."""
    complete: bool
    """Whether the search ended by itself, rather than at a limit."""
    seconds: float
    """The wall-clock time of the whole solve."""
    bound: int | None = None
    """No solution is better. None if the objective is absent or lexicographic, or there is no solution."""
    policy_state: dict[str, Any] | None = None
    """What the policy learnt, as JSON data that `solve(policy_state=...)` takes. None if it keeps nothing."""
    core: tuple[object, ...] | None = field(default=None, compare=False)
    """If `assumptions` were given and there is no solution: some of them that cannot all hold."""
    arm_groups: tuple[tuple[str, ...], ...] = field(default=(), compare=False)
    """For each of `arms`, the names of the groups that it is in, the outermost first. Empty if unknown."""

    @property
    def gap(self) -> float | None:
        """|objective − bound| / max(|objective|, 1): 0 for a proved optimum, and None if it is unknown."""
        return 0.0 if self.status is Status.OPTIMUM else _known_gap(self.objective, self.bound)

    @property
    def conflicts(self) -> int:
        """The conflicts of all runs."""
        return sum(run.conflicts for run in self.runs)

    @property
    def decisions(self) -> int:
        """The decisions of all runs."""
        return sum(run.decisions for run in self.runs)

    @property
    def work(self) -> int:
        """The work of all runs: their reproducible cost, in units of about a nanosecond."""
        return sum(run.work for run in self.runs)

    def value(self, terms: Any) -> Any:
        """Return the value, in the solution, of a variable, an expression, or an array or list of them."""
        from mabsolve.model.lookup import look_up

        if self.solution is None:
            raise ValueError(f"value: there is no solution, as the status is {self.status}")
        return look_up(terms, self.solution)

    def arm_summary(self) -> list[ArmSummary]:
        """Return the pulls and the mean reward of each arm, without a run that was cut short."""
        rewards: list[list[float]] = [[] for _ in self.arms]
        for run in self.runs:
            if not run.cut_short:
                rewards[run.arm].append(run.reward)
        return [
            ArmSummary(name, len(earned), sum(earned) / len(earned) if earned else None)
            for name, earned in zip(self.arms, rewards, strict=True)
        ]

    def summary(self, level: "Level" = 0) -> "Table[dict[str, Any]]":
        """Return a table of the pulls, the share of the work and the mean reward of each choice of a policy.

        `level` 0 is the outermost policy, to which a group is one arm, and 1 the policies of its groups. A
        group's name is that group alone, and None is every arm.
        """
        from mabsolve.records.levels import summary_of

        return summary_of(self, level)

    def _headline(self) -> str:
        objective = "" if self.objective is None else f", objective {self.objective}"
        effort = f"{len(self.runs)} runs, {self.conflicts} conflicts, {self.seconds:.2f} s"
        return f"{self.status}{objective}, {effort}"

    def __repr__(self) -> str:
        return f"<Result {self._headline()}>"

    def _repr_html_(self) -> str:
        from html import escape

        return f"<p><b>{escape(self._headline())}</b></p>{self.summary()._repr_html_()}"
