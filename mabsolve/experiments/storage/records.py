"""The records of a campaign."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple, Self

from mabsolve.records.result import Cost, Status


class Outcome(StrEnum):
    """How a job ended."""

    SOLVED = "solved"
    """Within the limits: a solution of a CSP, a proved optimum, or unsatisfiability."""
    TIMEOUT = "timeout"
    GAVE_UP = "gave-up"
    """It ended before the time limit without a full answer, as at the conflict or work limit."""
    MEMORY_OUT = "memory-out"
    CRASH = "crash"
    BAD_INPUT = "bad-input"
    UNSUPPORTED = "unsupported"
    WRONG = "wrong"
    """The checker refused its solution."""
    LOST = "lost"
    """What ran the job failed. That says nothing of the competitor, so the job is not done."""


FAILURES = frozenset({Outcome.MEMORY_OUT, Outcome.CRASH, Outcome.BAD_INPUT, Outcome.UNSUPPORTED})


class Goal(StrEnum):
    SATISFY = "satisfy"
    MINIMIZE = "minimize"
    MAXIMIZE = "maximize"


class Limits(NamedTuple):
    seconds: float
    megabytes: int | None = None

    def __str__(self) -> str:
        return f"{self.seconds:g} s" + (f" and {self.megabytes} MB" if self.megabytes else "")


class JobKey(NamedTuple):
    """A job is done when the store holds an answer under all of these."""

    instance: str
    instance_hash: str
    strategy: str
    settings_hash: str
    seed: int
    limits: Limits
    conflict_limit: int | None = None
    work_limit: int | None = None


@dataclass(frozen=True)
class Answer:
    """What came of one job. `JobRecord` explains the fields."""

    outcome: Outcome
    status: Status = Status.UNKNOWN
    goal: Goal | None = None
    objective: Cost | None = None
    checked: bool | None = None
    seconds: float = 0.0
    peak_megabytes: float | None = None
    runs: int | None = None
    conflicts: int | None = None
    decisions: int | None = None
    message: str = ""
    host: str = ""
    details: bytes | None = None


class _JobTuple(NamedTuple):
    instance: str
    strategy: str
    seed: int
    outcome: Outcome
    status: Status
    """What the competitor claimed, even if too late or wrongly."""
    goal: Goal | None
    """None if the job ended before the instance was read."""
    objective: Cost | None
    checked: bool | None
    """Whether the checker accepted the solution. None if none was claimed."""
    seconds: float
    peak_megabytes: float | None
    runs: int | None
    conflicts: int | None
    decisions: int | None
    message: str
    time_limit: float
    memory_limit: int | None
    path: str
    instance_hash: str
    settings: str
    settings_hash: str
    version: str
    """The version of mabsolve that ran the job."""
    host: str
    finished: str
    """UTC, in ISO 8601."""
    id: int


class JobRecord(_JobTuple):
    """One finished job. `pandas.DataFrame(comparison.jobs)` loads them.

    Programs unpack the tuple, so its length is fixed, and the attributes below are reached only by name.
    """

    conflict_limit: int | None = None
    work_limit: int | None = None
    nodes: int | None = None
    work: int | None = None
    best_seconds: float | None = None
    """When its best solution was found, reading included."""
    _improvements: str | None = None
    _arms: str | None = None
    _steps: str | None = None
    """All as in `Digest`."""

    def _replace(self, /, **changes: Any) -> Self:
        changed = super()._replace(**changes)
        vars(changed).update(vars(self))
        return changed

    @property
    def limits(self) -> Limits:
        return Limits(self.time_limit, self.memory_limit)

    @property
    def key(self) -> JobKey:
        contest = self.instance, self.instance_hash, self.strategy, self.settings_hash
        return JobKey(*contest, self.seed, self.limits, self.conflict_limit, self.work_limit)


def first_term(cost: int | Sequence[int]) -> int:
    return cost if isinstance(cost, int) else cost[0]


def storable(text: str) -> str:
    """Spell out what UTF-8 cannot hold, such as the stray bytes of a file name."""
    return text.encode(errors="backslashreplace").decode()
