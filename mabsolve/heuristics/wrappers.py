"""Heuristics that overrule another at times. The inner one still sees every event."""

from dataclasses import KW_ONLY
from typing import Literal

from mabsolve.heuristics.base import Heuristic, require_choice, require_heuristic, require_switches
from mabsolve.heuristics.selector import Context, Selector
from mabsolve.immutable import immutable_with_own_repr
from mabsolve.validation import require_integer, require_number

_SHAPES = ("random", "contiguous", "connected")


@immutable_with_own_repr
class _Wrapping(Heuristic):
    heuristic: Heuristic | Selector

    def __post_init__(self) -> None:
        require_heuristic(f"{type(self).__name__}: heuristic", self.heuristic)


@immutable_with_own_repr
class LastConflict(_Wrapping):
    """LC(k): branch on the variable whose assignment last failed, until it can be assigned.

    Up to k − 1 variables whose decisions had to be undone for that join it. The memory outlives a restart.
    Arms with `shared` and the same k have one memory, which makes one LC around the bandit. Lecoutre, Sais,
    Tabary and Vidal (2009).
    """

    k: int = 1
    _: KW_ONLY
    shared: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_integer("LastConflict: k", self.k)
        require_switches(self, "shared")

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.overrides import LastConflicts, Suspects

        suspects = Suspects(min(self.k, context.n_variables + 1))
        if self.shared:
            suspects = context.shared.setdefault((LastConflict, self.k), suspects)
        return LastConflicts(self.heuristic.start(context), suspects).bind(context)


class ConflictOrdering(_Wrapping):
    """COS: of the variables whose decision has failed, branch on the one that failed last.

    The order outlives a restart. Gay, Hartert, Lecoutre and Schaus (2015).
    """

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.overrides import ConflictOrder

        return ConflictOrder(self.heuristic.start(context)).bind(context)


@immutable_with_own_repr
class DeclaredFirst(_Wrapping):
    """Branch on the problem's own variables before any helper that lowering added."""

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.overrides import Declared

        return Declared(self.heuristic.start(context)).bind(context)


@immutable_with_own_repr
class LargeNeighbourhood(_Wrapping):
    """Once an optimisation has a solution, begin each run by giving some variables their values in it.

    `keep` is the share of the declared variables kept at first. The share left free is multiplied by `step`
    after a run that exhausts its neighbourhood, and divided by it after one that does not. `shape` says which
    are free: "random", "contiguous" in the order of declaration, "connected" by constraints, or "mixed" for
    each in turn. The values come from the arm's solution saving. They are ordinary decisions, so the search
    stays complete. After Shaw (1998).
    """

    _: KW_ONLY
    shape: Literal["random", "contiguous", "connected", "mixed"] = "mixed"
    keep: float = 0.8
    step: float = 1.15

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice(self, "shape", (*_SHAPES, "mixed"))
        require_number("LargeNeighbourhood: keep", self.keep, 0, 1)
        require_number("LargeNeighbourhood: step", self.step, 1)

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.overrides import Neighbourhood

        shapes = [number for number, shape in enumerate(_SHAPES) if self.shape in (shape, "mixed")]
        return Neighbourhood(self.heuristic.start(context), shapes, self.keep, self.step)


def probing(selector: Selector) -> Selector:
    """Return a selector that picks at random while `selector`, which has been started, learns."""
    from mabsolve.heuristics.overrides import Probe

    if selector.context is None:
        raise ValueError(f"probing: {selector!r} has not been started")
    return Probe(selector).bind(selector.context)
