"""Selectors that read one stored number for each variable, and those that learn nothing."""

import cython
from cython.cimports.mabsolve.heuristics.ranking import best_candidate, draw_below
from cython.cimports.mabsolve.heuristics.selector import Selector
from cython.cimports.mabsolve.propagation.kernel import Doubles, next_random, u64


class Ranking(Selector):
    """Selects by `scores`, divided by the domain's size if `over_domain`."""

    def __init__(self, over_domain: bool) -> None:
        self.over_domain = over_domain

    def setup(self) -> None:
        self.scores: Doubles = self.arena.doubles(self.store.n_variables)

    def select(self) -> cython.int:
        return best_candidate(self.context, self.scores, self.over_domain)

    def score(self, x: cython.int) -> cython.double:
        size = self.store.checked(x).size
        return self.scores[x] / size if self.over_domain else self.scores[x]


@cython.cclass
class Fixed(Ranking):
    """Each variable scores constant + per_constraint × its degree."""

    constant: cython.double
    per_constraint: cython.double

    def __init__(self, over_domain: bool, constant: float, per_constraint: float) -> None:
        Ranking.__init__(self, over_domain)
        self.constant = constant
        self.per_constraint = per_constraint

    def setup(self) -> None:
        Ranking.setup(self)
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
class SizeThenDegree(Fixed):
    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        best = self.context.candidates[0]
        for i in range(1, self.context.n_candidates):
            x = self.context.candidates[i]
            if x.size < best.size:
                best = x
            elif x.size == best.size:
                lead = self.scores[x.id] - self.scores[best.id]
                if lead > 0 or (lead == 0 and x.id < best.id):
                    best = x
        return best.id

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def score(self, x: cython.int) -> cython.double:
        size = self.store.checked(x).size
        return self.scores[x] / (self.network.n_constraints + 1) - size


@cython.final
@cython.cclass
class Shuffled(Selector):
    state: u64

    def setup(self) -> None:
        self.state = self.context.random().getrandbits(64)

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        draw = next_random(cython.address(self.state))
        return self.context.candidates[draw_below(draw, self.context.n_candidates)].id

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def score(self, x: cython.int) -> cython.double:
        self.store.checked(x)
        return 0.0
