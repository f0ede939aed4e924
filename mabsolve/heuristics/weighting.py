"""The heuristics that weight constraints.

wdeg(x) = Σ w(c, x) over the constraints c of x that have at least two unassigned variables.
"""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, ClassVar, Literal, TypeVar

from mabsolve.heuristics.base import Heuristic, require_choice, require_switches
from mabsolve.heuristics.selector import Context, Selector
from mabsolve.immutable import immutable_with_own_repr
from mabsolve.validation import require_integer, require_number

if TYPE_CHECKING:
    from mabsolve.heuristics.weight_updates import Weighting
    from mabsolve.heuristics.weighted_degrees import WeightedDegrees

    W = TypeVar("W", bound=Weighting)


@dataclass(frozen=True, repr=False, kw_only=True)
class _Weighting(Heuristic):
    """The options of the whole family.

    `smoothing`: after each run, w(c) ← w(c) × 0.995^(conflicts since c last failed).
    `aging`: halve all weights each time this many conflicts have passed.
    `correction`: if False, a constraint counts even with one unassigned variable, which is faster.
    `revision_order`: propagate first the variable of greatest wdeg(x) / |D(x)|.
    """

    smoothing: bool = False
    aging: int | None = None
    correction: bool = True
    revision_order: bool = False
    _over_domain: ClassVar[bool] = True

    def __post_init__(self) -> None:
        require_switches(self, "smoothing", "correction", "revision_order")
        if self.aging is not None:
            require_integer(f"{type(self).__name__}: aging", self.aging)

    def _degrees(self, context: Context) -> WeightedDegrees:
        from mabsolve.heuristics.weighted_degrees import WeightedDegrees

        return WeightedDegrees(context, 1.0, 0.0, self.correction)

    def _started(self, kind: type[W], context: Context) -> W:
        selector = kind(self._degrees(context), self._over_domain)
        selector.smoothing, selector.aging = self.smoothing, self.aging or 0
        selector.revision_order = self.revision_order
        selector.bind(context)
        return selector


@dataclass(frozen=True, repr=False, kw_only=True)
class DomWdeg(_Weighting):
    """The greatest wdeg(x) / |D(x)|. Weights start at 1, and a constraint gains 1 when it fails.

    Boussemart, Hemery, Lecoutre and Sais (2004). With `per_variable`, only w(c, x) for the future variables
    x of c gains: Algorithm 2 of Audemard, Lecoutre and Prud'homme (2023).
    """

    per_variable: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_switches(self, "per_variable")

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.weight_updates import CulpritWeighting, FutureWeighting

        if self.per_variable:
            return self._started(FutureWeighting, context)
        return self._started(CulpritWeighting, context)


class Wdeg(DomWdeg):
    """The greatest wdeg(x), with the weights of DomWdeg."""

    _over_domain = False


class CaCd(_Weighting):
    """wdeg ca.cd: the greatest wdeg(x). Weights start at 0.

    When c fails, w(c, x) gains 1 / (|fut(c)| × (1 + |D(x)|)) for each future variable x of c. Wattez,
    Lecoutre, Paparrizou and Tabary (2019), as Algorithm 2 of Audemard, Lecoutre and Prud'homme (2023) has it.
    """

    _over_domain = False

    def _degrees(self, context: Context) -> WeightedDegrees:
        from mabsolve.heuristics.weighted_degrees import WeightedDegrees

        return WeightedDegrees(context, 0.0, 0.0, self.correction)

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.weight_updates import FutureWeighting

        selector = self._started(FutureWeighting, context)
        selector.refined = True
        return selector


@immutable_with_own_repr
class CHS(_Weighting):
    """Conflict-history search (Habet and Terrioux, 2018): the greatest wdeg(x) / |D(x)|, w(c) = q(c) + δ.

    When c fails, q(c) ← (1 − α) q(c) + α / (conflicts − conflict(c) + 1). α starts at `alpha0`, falls by
    1e-6 at each failure down to 0.06, and with `reset_alpha` returns to `alpha0` at each run. Arms with
    `shared` that agree on `delta` and `correction` have one q and one count of conflicts.
    """

    alpha0: float = 0.4
    delta: float = 1e-4
    _: KW_ONLY
    smoothing: bool = True
    reset_alpha: bool = True
    shared: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_number("CHS: alpha0", self.alpha0, 0, 1, above=True)
        require_number("CHS: delta", self.delta, 0, 1)
        require_switches(self, "reset_alpha", "shared")

    def _degrees(self, context: Context) -> WeightedDegrees:
        from mabsolve.heuristics.weighted_degrees import WeightedDegrees

        known = context.shared if self.shared else {}
        key = (CHS, self.delta, self.correction)
        if key not in known:
            known[key] = WeightedDegrees(context, 0.0, self.delta, self.correction)
        degrees: WeightedDegrees = known[key]
        return degrees

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.weight_updates import HistoryWeighting

        selector = self._started(HistoryWeighting, context)
        selector.alpha = selector.alpha0 = self.alpha0
        selector.reset_alpha = self.reset_alpha
        return selector


class _Responsible(_Weighting):
    _variant: ClassVar[int]

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.weight_updates import ResponsibleWeighting

        selector = self._started(ResponsibleWeighting, context)
        selector.variant = self._variant
        return selector


class H1(_Responsible):
    """dom/wdeg where each constraint that removed a value of the wiped variable gains 1.

    Balafoutis and Stergiou, section 3.1.
    """

    _variant = 1


class H2(_Responsible):
    """As H1, but a constraint gains the number of values that it removed."""

    _variant = 2


class H3(_Responsible):
    """As H1, but a constraint gains the share of the domain that it removed."""

    _variant = 3


class FullyAssigned(_Weighting):
    """dom/wdeg where each constraint that pruned in a failing propagation gains 1.

    Balafoutis and Stergiou, section 3.3.
    """

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.weight_updates import FruitfulWeighting

        return self._started(FruitfulWeighting, context)


@immutable_with_own_repr
class Deletions(_Weighting):
    """dom/wdeg with weights that count deletions (Grimes and Wallace, 2007).

    "wipeout": the constraint that empties a domain gains the number of values that it removed.
    "reductions": at any node, a constraint gains 1 for each domain that it reduces.
    "values": at any node, a constraint gains the number of values that it removes.
    """

    count: Literal["wipeout", "reductions", "values"] = "values"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice(self, "count", ("wipeout", "reductions", "values"))

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.weight_updates import DeletionWeighting, WipeoutWeighting

        if self.count == "wipeout":
            return self._started(WipeoutWeighting, context)
        selector = self._started(DeletionWeighting, context)
        selector.by_value = self.count == "values"
        return selector
