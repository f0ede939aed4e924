"""The orderings that learn nothing. Balafoutis and Stergiou survey them in section 2.1 of their paper.

The degree of a variable is the number of constraints that join it to another variable. The dynamic degree
counts those with another unassigned variable.
"""

from mabsolve.heuristics.base import Optionless
from mabsolve.heuristics.selector import Context, Selector


def _fixed(
    context: Context, *, over_domain: bool, constant: float = 0, per_constraint: float = 0
) -> Selector:
    from mabsolve.heuristics.ranking import Fixed

    return Fixed(over_domain, constant, per_constraint).bind(context)


def _dynamic_degree(context: Context, *, over_domain: bool) -> Selector:
    from mabsolve.heuristics.weight_updates import Weighting
    from mabsolve.heuristics.weighted_degrees import WeightedDegrees

    return Weighting(WeightedDegrees(context, 1.0, 0.0, True), over_domain).bind(context)


class Lexico(Optionless):
    """The first unassigned variable, in the order of declaration."""

    def start(self, context: Context) -> Selector:
        return _fixed(context, over_domain=False)


class Dom(Optionless):
    """The smallest domain (Haralick and Elliott, 1980)."""

    def start(self, context: Context) -> Selector:
        return _fixed(context, over_domain=True, constant=1)


class Deg(Optionless):
    """The greatest degree."""

    def start(self, context: Context) -> Selector:
        return _fixed(context, over_domain=False, per_constraint=1)


class DomDeg(Optionless):
    """The greatest degree / |D(x)| (Bessière and Régin, 1996)."""

    def start(self, context: Context) -> Selector:
        return _fixed(context, over_domain=True, per_constraint=1)


class DomThenDeg(Optionless):
    """dom+deg: the smallest domain, and among those the greatest degree (Frost and Dechter, 1995)."""

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.ranking import SizeThenDegree

        return SizeThenDegree(False, 0, 1).bind(context)


class Ddeg(Optionless):
    """The greatest dynamic degree."""

    def start(self, context: Context) -> Selector:
        return _dynamic_degree(context, over_domain=False)


class DomDdeg(Optionless):
    """The greatest dynamic degree / |D(x)| (Bessière and Régin, 1996)."""

    def start(self, context: Context) -> Selector:
        return _dynamic_degree(context, over_domain=True)


class RandomOrder(Optionless):
    """A variable drawn uniformly at each node."""

    def start(self, context: Context) -> Selector:
        from mabsolve.heuristics.ranking import Shuffled

        return Shuffled().bind(context)
