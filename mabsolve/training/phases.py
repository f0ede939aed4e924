"""A training phase is any object whose `schedule(arms)` yields TrainingRun records."""

from collections.abc import Iterator
from typing import ClassVar, NamedTuple

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_integer


class TrainingRun(NamedTuple):
    """One run of a training phase.

    The cutoff counts what the strategy's restarts count. Where that is work, a cutoff below 10,000, the work
    of about one conflict, counts backtracks.
    """

    arm: int
    cutoff: int
    random_order: bool = False
    """Whether variables are picked at random. The arm still learns from the run."""


@immutable
class _Rounds:
    rounds: int = 10
    cutoff: int = 50
    _random_order: ClassVar[bool] = False

    def __post_init__(self) -> None:
        require_integer(f"{type(self).__name__}: rounds", self.rounds, 0)
        require_integer(f"{type(self).__name__}: cutoff", self.cutoff)

    def schedule(self, arms: int) -> Iterator[TrainingRun]:
        """Yield the runs of the phase, in order."""
        for _ in range(self.rounds):
            for arm in range(arms):
                yield TrainingRun(arm, self.cutoff, self._random_order)


@immutable
class RoundRobin(_Rounds):
    """Play every arm in turn, `rounds` (dp) times, at the constant `cutoff` (dt).

    The MAB-CHS paper, section IV-B4. The rewards count in the policy's means.
    """


@immutable
class RandomProbing(_Rounds):
    """Give every arm `rounds` runs up to `cutoff`, in which it learns while variables are picked at random.

    Grimes and Wallace (2007). Weights then reflect contention all over the search space, and not only
    where the heuristic's first choices led.
    """

    rounds: int = 40
    _random_order: ClassVar[bool] = True
