"""The selectors of the weighted-degree family. They differ in what a conflict adds to which weights."""

import cython
from cython.cimports.mabsolve.heuristics.ranking import Ranking, best_candidate
from cython.cimports.mabsolve.heuristics.weighted_degrees import WeightedDegrees
from cython.cimports.mabsolve.propagation.kernel import Longs, Var, i64

SMOOTHING = cython.declare(cython.double, 0.995)
ALPHA_STEP = cython.declare(cython.double, 1e-6)
LEAST_ALPHA = cython.declare(cython.double, 0.06)


@cython.cclass
class Weighting(Ranking):
    """Selects by weighted degree. On its own it changes no weight."""

    degrees: WeightedDegrees
    smoothing = cython.declare(cython.bint, visibility="public")
    aging = cython.declare(i64, visibility="public")  # the period, or 0
    revision_order = cython.declare(cython.bint, visibility="public")
    since_aging: i64

    def __init__(self, degrees: WeightedDegrees, over_domain: bool) -> None:
        Ranking.__init__(self, over_domain)
        self.degrees = degrees

    def setup(self) -> None:
        self.scores = self.degrees.scores

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        self.degrees.synchronise()
        return best_candidate(self.context, self.scores, self.over_domain)

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def score(self, x: cython.int) -> cython.double:
        self.degrees.synchronise()
        return Ranking.score(self, x)

    @cython.ccall
    def on_run_start(self) -> cython.void:
        self.degrees.refresh()
        if self.revision_order:
            self.network.revision_weights = self.scores

    @cython.ccall
    def on_run_end(self) -> cython.void:
        self.network.revision_weights = cython.NULL
        if self.smoothing:
            self.degrees.fade(SMOOTHING, True)

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        if not -1 <= constraint < self.network.n_constraints:
            raise IndexError(f"there is no constraint {constraint}")
        self.blame(constraint)
        if constraint >= 0:
            self.degrees.dates[constraint] = self.degrees.conflicts
            self.degrees.conflicts += 1
        self.since_aging += 1
        if self.since_aging == self.aging:
            self.since_aging = 0
            self.degrees.fade(0.5, False)

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        """Change the weights after a conflict. The culprit may be -1."""


@cython.final
@cython.cclass
class CulpritWeighting(Weighting):
    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        if culprit >= 0:
            self.degrees.raise_constraint(culprit, 1.0)


@cython.final
@cython.cclass
class HistoryWeighting(Weighting):
    """CHS. A weight is q + δ, where δ is the offset."""

    alpha0 = cython.declare(cython.double, visibility="public")
    alpha = cython.declare(cython.double, visibility="public")
    reset_alpha = cython.declare(cython.bint, visibility="public")

    @cython.ccall
    def on_run_start(self) -> cython.void:
        Weighting.on_run_start(self)
        if self.reset_alpha:
            self.alpha = self.alpha0

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        if culprit < 0:
            return
        reward: cython.double = 1.0 / (self.degrees.conflicts - self.degrees.dates[culprit] + 1)
        self.degrees.raise_constraint(culprit, self.alpha * (reward - self.degrees.learned(culprit)))
        if self.alpha > LEAST_ALPHA:
            self.alpha = max(self.alpha - ALPHA_STEP, LEAST_ALPHA)


@cython.final
@cython.cclass
class FutureWeighting(Weighting):
    """Only the culprit's future variables gain: by 1, or by ca.cd's increment if `refined`."""

    refined = cython.declare(cython.bint, visibility="public")
    assigned: cython.int  # by this node's decision, or -1

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.assigned = x

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.assigned = -1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_future(self, x: Var) -> cython.bint:
        """Whether x was unassigned when the failing propagation began, or is the one wiped."""
        if x.size > 1 or x.id == self.store.wiped:
            return True
        return x.saved_at == self.store.trail.stamp and x.id != self.assigned

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        if culprit < 0:
            return
        first, end = self.network.scope_start[culprit], self.network.scope_start[culprit + 1]
        arity: cython.double = 0
        for k in range(first, end):
            arity += self.is_future(self.store.variables + self.network.link_variable[k])
        for k in range(first, end):
            x = self.store.variables + self.network.link_variable[k]
            if self.is_future(x):
                size: cython.double = 0 if x.id == self.store.wiped else x.size
                self.degrees.raise_link(culprit, k, 1.0 / (arity * (1.0 + size)) if self.refined else 1.0)


@cython.cclass
class PruningWeighting(Weighting):
    """The base of those that read the record of prunings."""

    marks: Longs  # by constraint: the last round in which it gained
    round: i64

    def setup(self) -> None:
        Weighting.setup(self)
        self.needs_prunings = True
        self.marks = self.arena.longs(self.network.n_constraints)

    @cython.cfunc
    @cython.exceptval(check=False)
    def raise_once(self, c: cython.int) -> cython.void:
        if c >= 0 and self.marks[c] != self.round:
            self.marks[c] = self.round
            self.degrees.raise_constraint(c, 1.0)


@cython.final
@cython.cclass
class ResponsibleWeighting(PruningWeighting):
    """H1, H2 and H3: the constraints that removed values of the wiped variable gain."""

    variant = cython.declare(cython.int, visibility="public")

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        prunings, wiped = self.store.prunings, self.store.wiped
        self.round += 1
        if wiped < 0:
            self.raise_once(culprit)
            return
        size: cython.double = 1
        if self.variant == 3:
            size = 0
            for i in range(self.store.n_prunings):
                if prunings[i].variable == wiped:
                    size += prunings[i].removed
        for i in range(self.store.n_prunings):
            if prunings[i].variable == wiped and prunings[i].constraint >= 0:
                if self.variant == 1:
                    self.raise_once(prunings[i].constraint)
                else:
                    self.degrees.raise_constraint(prunings[i].constraint, prunings[i].removed / size)


@cython.final
@cython.cclass
class FruitfulWeighting(PruningWeighting):
    """Fully assigned weights: each constraint that pruned in the failing propagation gains."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        self.round += 1
        self.raise_once(culprit)
        for i in range(self.store.node_prunings, self.store.n_prunings):
            self.raise_once(self.store.prunings[i].constraint)


@cython.final
@cython.cclass
class WipeoutWeighting(Weighting):
    """The culprit gains the size of the reduction that emptied a domain."""

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        if culprit >= 0:
            wiped = self.store.wiped
            self.degrees.raise_constraint(culprit, self.store.variables[wiped].size if wiped >= 0 else 1)


@cython.final
@cython.cclass
class DeletionWeighting(PruningWeighting):
    """At every node, a constraint gains 1 for each domain it reduces, or for each value if `by_value`."""

    by_value = cython.declare(cython.bint, visibility="public")
    reduced: Longs  # by variable: the last round that counted it

    def setup(self) -> None:
        PruningWeighting.setup(self)
        self.reduced = self.arena.longs(self.store.n_variables)

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.count_deletions()

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.count_deletions()

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_deletions(self) -> cython.void:
        prunings, end = self.store.prunings, self.store.n_prunings
        i = self.store.node_prunings
        while i < end:
            # One call of a propagator is taken as a whole, since a raise costs the arity.
            c, turn = prunings[i].constraint, prunings[i].turn
            amount: cython.double = 0
            self.round += 1
            while i < end and prunings[i].constraint == c and prunings[i].turn == turn:
                if self.by_value:
                    amount += prunings[i].removed
                elif self.reduced[prunings[i].variable] != self.round:
                    self.reduced[prunings[i].variable] = self.round
                    amount += 1
                i += 1
            if c >= 0:
                self.degrees.raise_constraint(c, amount)

    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        if culprit >= 0 and self.store.wiped < 0:
            self.degrees.raise_constraint(culprit, 1.0)
