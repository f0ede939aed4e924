"""Branching by the solution of the linear relaxation."""

from dataclasses import KW_ONLY, field
from typing import Any

from mabsolve._support.immutable import immutable, immutable_with_own_repr
from mabsolve._support.validation import require_integer, require_part
from mabsolve.heuristics.machinery.selector import Context, Selector
from mabsolve.heuristics.machinery.value_selector import ValueSelector
from mabsolve.heuristics.machinery.wrapper import Wrapper
from mabsolve.heuristics.values import LastValue


@immutable
class RelaxedValue:
    """Try the value that has the greatest share in the solution of the linear relaxation.

    `otherwise` chooses where there is no such solution, the variable is not in it, or that value is gone.
    """

    otherwise: Any = field(default_factory=LastValue)

    def __post_init__(self) -> None:
        require_part("RelaxedValue: otherwise", self.otherwise, "start", "LastValue()")

    def start(self, context: Context) -> ValueSelector:
        """Return the running state for one solve."""
        from mabsolve.heuristics.machinery.fractional import RelaxedValueSelector

        return RelaxedValueSelector(self.otherwise.start(context)).bind(context)


@immutable_with_own_repr
class PseudoCosts(Wrapper):
    """Branch on the fractional column of greatest (f × down) × ((1 − f) × up), where f is its fraction.

    down and up are the mean rises of the relaxation's bound, for each unit, after earlier branches on it.
    Until it has `reliability` of each, both branches are tried on the relaxation alone. Reliability
    branching, of Achterberg, Koch and Martin (2005). `heuristic` chooses where nothing is fractional, or
    there is no relaxation.
    """

    _: KW_ONLY
    reliability: int = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        require_integer("PseudoCosts: reliability", self.reliability, 0)

    def start(self, context: Context) -> Selector:
        """Return the running state for one solve."""
        from mabsolve.heuristics.machinery.fractional import PseudoCostSelector

        return PseudoCostSelector(self.heuristic.start(context), self.reliability).bind(context)


@immutable_with_own_repr
class Diving(Wrapper):
    """Until there is a solution, round the fractional column nearest to an integer, a 0/1 column upwards.

    Fractional diving (Berthold, 2006), which finds first solutions. `heuristic` chooses at the other nodes.
    """

    def start(self, context: Context) -> Selector:
        """Return the running state for one solve."""
        from mabsolve.heuristics.machinery.fractional import DivingSelector

        return DivingSelector(self.heuristic.start(context)).bind(context)
