"""The rows that a comparison returns. Programs unpack them, so a new score goes in `Comparison.scores`."""

from typing import NamedTuple

from mabsolve.experiments.analysis.statistics import Interval


class Standing(NamedTuple):
    """A strategy's totals over the instances. Each instance counts for the mean of its seeds."""

    strategy: str
    solved: float
    solved_interval: Interval
    sat: float
    unsat: float
    optimum: float
    time: float
    """The cumulative effort, in the comparison's unit, an unsolved instance counting for the limit."""
    par2: float
    """The mean effort, an unsolved instance counting for twice the limit."""
    par2_interval: Interval
    cop_score: float
    unique: int | None
    """Instances that it solved with some seed, and no other strategy with any."""
    failed: int | None
    """Jobs that crashed, ran out of memory or could not read their instance."""
    wrong: int | None
    """Jobs whose answer is refuted."""


class FamilyStanding(NamedTuple):
    family: str
    strategy: str
    instances: int
    solved: float
    time: float
    par2: float
    cop_score: float


class PairedTest(NamedTuple):
    first: str
    second: str
    wins: int
    """Instances on which the first did better."""
    losses: int
    difference: float
    """First minus second."""
    interval: Interval
    p_value: float
    adjusted_p_value: float
    """By Holm's method, over the pairs tested together."""


class Ratio(NamedTuple):
    strategy: str
    against: str
    instances: int
    """How many it is taken over."""
    ratio: float
    """The strategy's score over the other's."""
    interval: Interval
    p_value: float
    adjusted_p_value: float
    """By Holm's method, over the ratios returned together."""
