"""The units in which the effort of a job is counted, and up to what effort an unsolved job is charged."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from mabsolve.experiments.analysis.numbers import prefixed, seconds, whole
from mabsolve.experiments.storage.records import JobRecord, Outcome

UnitName = Literal["seconds", "work", "conflicts"]


class Unit(NamedTuple):
    name: UnitName
    """Also the attribute of a job that counts it."""
    symbol: str
    noun: str
    """What an amount of it is."""
    limit_name: str
    least: float
    """Less counts as this much on a logarithmic scale, where a trivial solve would outweigh all others."""
    show: Callable[[float], str]

    def spent(self, job: JobRecord) -> float:
        return float(getattr(job, self.name) or 0)

    def limit(self, job: JobRecord) -> float | None:
        limit: float | None = getattr(job, self.limit_name)
        return limit

    def has_ended(self, job: JobRecord) -> bool:
        """Whether the limit in this unit ended the job."""
        if self.name == "seconds":
            return job.outcome is Outcome.TIMEOUT
        return job.outcome is Outcome.GAVE_UP and self.spent(job) >= (self.limit(job) or np.inf)

    def amount(self, value: float) -> str:
        return f"{value:g} s" if self.name == "seconds" else f"{self.show(value)} {self.symbol}"

    def label(self, quantity: str) -> str:
        return f"{quantity} ({self.symbol})"


UNITS = {
    "work": Unit("work", "work", "work", "work_limit", 1e5, prefixed),
    "conflicts": Unit("conflicts", "conflicts", "conflict", "conflict_limit", 1, whole),
    "seconds": Unit("seconds", "s", "time", "time_limit", 1e-3, seconds),
}


def governing_unit(jobs: Sequence[JobRecord]) -> Unit:
    """Return the unit of the limit that ended most jobs. In a tie, one that is the same on any machine."""
    limited = [unit for unit in UNITS.values() if unit.limit(jobs[0])]
    ended = Counter(unit for job in jobs for unit in limited if unit.has_ended(job))
    return max(limited, key=ended.__getitem__)


def unit_named(name: str, jobs: Sequence[JobRecord]) -> Unit:
    """Raise ValueError unless every job that has an answer counted its effort so."""
    if name not in tuple(UNITS):
        raise ValueError(f"unit must be 'seconds', 'work' or 'conflicts', not {name!r}")
    for job in jobs:
        if getattr(job, name) is None and (job.outcome is Outcome.SOLVED or job.checked is not None):
            raise ValueError(f"the job of {job.strategy!r} on {job.instance} did not count its {name}")
    return UNITS[name]


def horizons(jobs: Sequence[JobRecord], instances: Sequence[str], unit: Unit) -> NDArray[np.float64]:
    """Return what an unsolved job is charged on each instance: the limit, if that governs the campaign.

    In any other unit it is the most that a job spent there, since no job may have come near its limit.
    """
    limit = unit.limit(jobs[0]) or np.inf
    if unit == governing_unit(jobs):
        return np.full(len(instances), limit, float)
    most: defaultdict[str, float] = defaultdict(lambda: unit.least)
    for job in jobs:
        most[job.instance] = max(most[job.instance], unit.spent(job))
    return np.array([min(most[instance], limit) for instance in instances], float)
