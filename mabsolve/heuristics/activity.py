"""The heuristics that keep statistics on variables rather than on constraints."""

from dataclasses import KW_ONLY

from mabsolve.heuristics.base import Heuristic, Optionless, require_switches
from mabsolve.heuristics.selector import Context, Selector
from mabsolve.immutable import immutable_with_own_repr
from mabsolve.validation import require_integer, require_number


@immutable_with_own_repr
class ABS(Heuristic):
    """Activity-based search: the greatest A(x) / |D(x)| (Michel and Van Hentenryck, 2012).

    A starts at 0. At each node, A(x) gains 1 if the domain of x was reduced, and is otherwise multiplied by
    `gamma`. This is the form without probing of Habet and Terrioux (2018), section 3.3.
    """

    gamma: float = 0.999

    def __post_init__(self) -> None:
        require_number("ABS: gamma", self.gamma, 0, 1)

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.variable_updates import Activity

        # The selector divides by gamma.
        return Activity(max(self.gamma, 1e-100)).bind(context)


class IBS(Optionless):
    """Impact-based search: the least Σ over a in D(x) of (1 − I(x = a)) (Refalo, 2004).

    I is the mean of 1 − P_after / P_before over the times x = a was tried, and 0 before; P is the product
    of the domain sizes, and 0 after a failure. There is no probing.
    """

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.variable_updates import Impact

        return Impact().bind(context)


@immutable_with_own_repr
class CHB(Heuristic):
    """Conflict-history branching: the greatest Q(x) / |D(x)|, or Q(x) without `over_domain`.

    Q starts at 0.05. Each variable that a node reduces gets Q ← (1 − α) Q + α r, where r is 1 if the node
    fails and else 0.9 / (failures since x was last reduced in a failure + 1). α falls by 1e-6 at each
    failure down to 0.06. Liang, Ganesh, Poupart and Czarnecki (2016), with Gecode's constants.
    """

    alpha0: float = 0.4
    _: KW_ONLY
    over_domain: bool = True

    def __post_init__(self) -> None:
        require_number("CHB: alpha0", self.alpha0, 0, 1, above=True)
        require_switches(self, "over_domain")

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.variable_updates import ConflictHistory

        return ConflictHistory(self.alpha0, self.over_domain).bind(context)


@immutable_with_own_repr
class Pick(Heuristic):
    """pick/dom: the greatest pick(x) / |D(x)| (Audemard, Lecoutre and Prud'homme, 2023).

    When a propagation fails, x gains for each time it left the queue and caused Δ > 0 deletions: 1 in mode
    0, Δ in mode 1, 100 Δ / ΣΔ in mode 2, and that times (n − depth) / n in mode 3.
    """

    mode: int = 3

    def __post_init__(self) -> None:
        require_integer("Pick: mode", self.mode, 0, 3)

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.variable_updates import Picks

        return Picks(self.mode).bind(context)


class FRBA(Optionless):
    """frba/dom: the greatest (fr(x) + 1 / (conflicts − conflict(x) + 1)) / |D(x)| (Li, Yin and Li, 2021).

    fr(x) is the share of the assignments of x that failed at once, counted from 1 in 2 as in ACE, and
    conflict(x) is the number of the last such conflict.
    """

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.variable_updates import FailureRate

        return FailureRate().bind(context)
