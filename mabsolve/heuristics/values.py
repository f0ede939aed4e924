"""Value orderings. In an optimisation, solution saving comes before them."""

from dataclasses import dataclass

from mabsolve.heuristics.selector import Context
from mabsolve.heuristics.value_choice import Drawn, Largest, LastHeld, ValueSelector


@dataclass(frozen=True)
class SmallestValue:
    """Try the smallest value first, as all the papers do."""

    def start(self, context: Context) -> ValueSelector:
        return ValueSelector().bind(context)


@dataclass(frozen=True)
class LargestValue:
    """Try the largest value first."""

    def start(self, context: Context) -> ValueSelector:
        return Largest().bind(context)


@dataclass(frozen=True)
class RandomValue:
    """Draw the value uniformly from the current domain."""

    def start(self, context: Context) -> ValueSelector:
        return Drawn().bind(context)


@dataclass(frozen=True)
class LastValue:
    """Try the value that the variable last held after a consistent decision, else the smallest.

    SAT solvers call this phase saving.
    """

    def start(self, context: Context) -> ValueSelector:
        return LastHeld().bind(context)
