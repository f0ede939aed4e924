"""Upper confidence bounds. With K arms, after t runs, arm i has n_i pulls and the mean reward m_i."""

from dataclasses import KW_ONLY
from math import log, sqrt
from random import Random

from mabsolve._support.immutable import immutable
from mabsolve._support.validation import require_integer, require_number
from mabsolve.policies.base import RunningPolicy
from mabsolve.policies.index import DiscountedTally, IndexPolicy, WindowTally


@immutable
class _ConfidenceBound(IndexPolicy):
    c: float = 1.0

    def __post_init__(self) -> None:
        require_number(f"{type(self).__name__}: c", self.c)

    def index(self, mean: float, pulls: float, total: float, arms: int) -> float:
        return mean + self.c * sqrt(log(total) / pulls)


@immutable
class UCB1(_ConfidenceBound):
    """Play the arm of highest upper confidence bound, m_i + c √(ln t / n_i).

    After t runs, arm i has n_i pulls and the mean reward m_i. A smaller `c` explores less. Auer, Cesa-Bianchi
    and Fischer (2002), with the factor c of the MAB-CHS paper (equation 1).
    """


@immutable
class MOSS(_ConfidenceBound):
    """Play the highest m_i + c √(max(0, ln(t / (K n_i))) / n_i).

    Audibert and Bubeck (2009), with the runs so far in place of the horizon, which a solve does not know.
    """

    def index(self, mean: float, pulls: float, total: float, arms: int) -> float:
        return mean + self.c * sqrt(max(0.0, log(total / (arms * pulls))) / pulls)


@immutable
class DiscountedUCB(_ConfidenceBound):
    """UCB1 in which a run that is k runs old counts discount^k in m_i, n_i and t.

    Garivier and Moulines (2011). The default remembers about 50 runs, since a solve has a few hundred.
    `c` is as in UCB1.
    """

    _: KW_ONLY
    discount: float = 0.98

    def __post_init__(self) -> None:
        super().__post_init__()
        require_number("DiscountedUCB: discount", self.discount, 0, 1, above=True)

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        return DiscountedTally(self, arms, self.discount)


@immutable
class SlidingWindowUCB(_ConfidenceBound):
    """UCB1 in which only the last `window` runs count in m_i, n_i and t.

    Garivier and Moulines (2011). An arm that has left the window is played next. `c` is as in UCB1.
    """

    _: KW_ONLY
    window: int = 50

    def __post_init__(self) -> None:
        super().__post_init__()
        require_integer("SlidingWindowUCB: window", self.window)

    def start(self, arms: int, rng: Random) -> RunningPolicy:
        if self.window < arms:
            raise ValueError(f"SlidingWindowUCB: window must hold all {arms} arms, but is {self.window}")
        return WindowTally(self, arms, self.window)
