"""Value orderings. In an optimisation, solution saving comes before them."""

from dataclasses import KW_ONLY, field
from typing import Any

from mabsolve.heuristics.selector import Context
from mabsolve.heuristics.value_choice import Drawn, Largest, LastHeld, LeastImpact, ValueSelector
from mabsolve.immutable import immutable
from mabsolve.validation import require_integer


@immutable
class SmallestValue:
    """Try the smallest value first, as all the papers do."""

    def start(self, context: Context) -> ValueSelector:
        return ValueSelector().bind(context)


@immutable
class LargestValue:
    """Try the largest value first."""

    def start(self, context: Context) -> ValueSelector:
        return Largest().bind(context)


@immutable
class RandomValue:
    """Draw the value uniformly from the current domain."""

    def start(self, context: Context) -> ValueSelector:
        return Drawn().bind(context)


@immutable
class LastValue:
    """Try the value that the variable last held after a consistent decision, else the smallest.

    SAT solvers call this phase saving.
    """

    def start(self, context: Context) -> ValueSelector:
        return LastHeld().bind(context)


@immutable
class BoundImpact:
    """Try the value a that leaves the objective its best bound once x = a is propagated.

    Of a domain with over `most_values` values, only the bounds and the choice of `ties` are compared.
    `ties` also decides where there is no objective. Fages and Prud'homme, "Making the first solution
    good!" (ICTAI 2017).
    """

    ties: Any = field(default_factory=SmallestValue)
    _: KW_ONLY
    most_values: int = 50

    def __post_init__(self) -> None:
        if isinstance(self.ties, type) or not hasattr(self.ties, "start"):
            raise TypeError(f"BoundImpact: ties must be a value ordering, not {self.ties!r}")
        require_integer("BoundImpact: most_values", self.most_values)

    def start(self, context: Context) -> ValueSelector:
        return LeastImpact(self.most_values, self.ties.start(context)).bind(context)
