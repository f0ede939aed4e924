"""The orderings that learn nothing. Balafoutis and Stergiou survey them in section 2.1 of their paper.

The degree of a variable is the number of constraints that join it to another variable. The dynamic degree
counts those with another unassigned variable.
"""

import cython
from cython.cimports.mabsolve.heuristics.machinery.ranking import RankingSelector
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector

from mabsolve.heuristics.machinery.settings import Optionless
from mabsolve.heuristics.machinery.weighting import Weighting


class Lexico(Optionless):
    """Branch on the first unassigned variable in the order of declaration, whatever the seed."""

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return LexicoSelector(over_domain=False).bind(context)


class Dom(Optionless):
    """dom: branch on the variable with the fewest values left (Haralick and Elliott, 1980)."""

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return StaticSelector(over_domain=True, constant=1).bind(context)


class Deg(Optionless):
    """deg: branch on the variable of greatest degree, the number of constraints that join it to another."""

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return StaticSelector(over_domain=False, per_constraint=1).bind(context)


class DomDeg(Optionless):
    """dom/deg: branch on the variable of greatest degree / domain size (Bessière and Régin, 1996)."""

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return StaticSelector(over_domain=True, per_constraint=1).bind(context)


class DomThenDeg(Optionless):
    """dom+deg: branch on the smallest domain, with ties to the greatest degree (Frost and Dechter, 1995)."""

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return DomThenDegSelector(over_domain=False, per_constraint=1).bind(context)


class _UndividedWeighting(Weighting):
    _over_domain = False


class Ddeg(Optionless):
    """ddeg: branch on the variable with the most constraints that have another unassigned variable."""

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return _UndividedWeighting().start(context)


class DomDdeg(Optionless):
    """dom/ddeg: branch on the variable of greatest dynamic degree / domain size (Bessière and Régin, 1996).

    The dynamic degree counts the variable's constraints that have another unassigned variable.
    """

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return Weighting().start(context)


@cython.cclass
class StaticSelector(RankingSelector):
    """Each variable scores constant + per_constraint × its degree."""

    constant: cython.double
    per_constraint: cython.double

    def __init__(self, over_domain: bool, constant: float = 0, per_constraint: float = 0) -> None:
        RankingSelector.__init__(self, over_domain)
        self.constant = constant
        self.per_constraint = per_constraint

    def setup(self) -> None:
        RankingSelector.setup(self)
        network = self.network
        for x in range(self.store.n_variables):
            self.scores[x] = self.constant
        for c in range(network.n_constraints):
            first, end = network.scope_start[c], network.scope_start[c + 1]
            if end - first > 1:
                for k in range(first, end):
                    self.scores[network.link_variable[k]] += self.per_constraint


@cython.final
@cython.cclass
class LexicoSelector(RankingSelector):
    def setup(self) -> None:
        RankingSelector.setup(self)
        for x in range(self.store.n_variables):
            self.scores[x] = self.store.n_variables - x


@cython.final
@cython.cclass
class DomThenDegSelector(StaticSelector):
    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        best, ties = self.context.candidates[0], self.context.tie_order
        for i in range(1, self.context.n_candidates):
            x = self.context.candidates[i]
            if x.size < best.size:
                best = x
            elif x.size == best.size:
                lead = self.scores[x.id] - self.scores[best.id]
                if lead > 0 or (lead == 0 and ties[x.id] < ties[best.id]):
                    best = x
        return best.id

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def score(self, x: cython.int) -> cython.double:
        size = self.store.checked(x).size
        return self.scores[x] / (self.network.n_constraints + 1) - size
