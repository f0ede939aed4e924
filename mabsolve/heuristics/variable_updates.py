"""The selectors that keep their statistics by variable."""

import cython
from cython.cimports.mabsolve.heuristics.ranking import Ranking
from cython.cimports.mabsolve.heuristics.selector import Selector
from cython.cimports.mabsolve.propagation.kernel import (
    Doubles,
    Longs,
    Store,
    Var,
    i64,
    index_from,
    next_index,
)

# A larger domain has one impact for all its values.
MOST_IMPACTS = cython.declare(cython.int, 1024)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def only_wiped(store: Store) -> cython.bint:
    """Whether a variable was wiped that this node had not reduced before, so that it has no snapshot."""
    return store.wiped >= 0 and store.variables[store.wiped].saved_at != store.trail.stamp


@cython.final
@cython.cclass
class Activity(Ranking):
    """A(x) is scores[x] × scale, so that decaying all variables is one multiplication."""

    gamma: cython.double
    scale: cython.double

    def __init__(self, gamma: float) -> None:
        Ranking.__init__(self, True)
        self.gamma = gamma
        self.scale = 1.0

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def score(self, x: cython.int) -> cython.double:
        return Ranking.score(self, x) * self.scale

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.update()

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.update()

    @cython.cfunc
    @cython.exceptval(check=False)
    def update(self) -> cython.void:
        scores, snapshots = self.scores, self.store.trail.snapshots
        if self.scale < 1e-100:
            for x in range(self.store.n_variables):
                # Denormal numbers would slow every selection.
                scores[x] = scores[x] * self.scale if scores[x] > 1e-180 else 0.0
            self.scale = 1.0
        self.scale *= self.gamma
        spared, unit = 1.0 / self.gamma, 1.0 / self.scale
        for i in range(self.store.node_start, self.store.trail.n_snapshots):
            x = snapshots[i].variable.id
            scores[x] = scores[x] * spared + unit
        if only_wiped(self.store):
            scores[self.store.wiped] = scores[self.store.wiped] * spared + unit


@cython.final
@cython.cclass
class ConflictHistory(Ranking):
    """CHB."""

    alpha: cython.double
    failures: i64
    dates: Longs

    def __init__(self, alpha: float, over_domain: bool) -> None:
        Ranking.__init__(self, over_domain)
        self.alpha = alpha

    def setup(self) -> None:
        Ranking.setup(self)
        self.dates = self.arena.longs(self.store.n_variables)
        for x in range(self.store.n_variables):
            self.scores[x] = 0.05

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.update(consistent)

    @cython.ccall
    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.update(consistent)

    @cython.cfunc
    @cython.exceptval(check=False)
    def update(self, consistent: cython.bint) -> cython.void:
        if not consistent:
            self.failures += 1
            if self.alpha > 0.06:
                self.alpha -= 1e-6
        for i in range(self.store.node_start, self.store.trail.n_snapshots):
            self.reward(self.store.trail.snapshots[i].variable.id, consistent)
        if only_wiped(self.store):
            self.reward(self.store.wiped, consistent)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def reward(self, x: cython.int, consistent: cython.bint) -> cython.void:
        if not consistent:
            self.dates[x] = self.failures
        reward: cython.double = 0.9 / (self.failures - self.dates[x] + 1) if consistent else 1.0
        self.scores[x] += self.alpha * (reward - self.scores[x])


@cython.final
@cython.cclass
class Picks(Ranking):
    mode: cython.int

    def __init__(self, mode: int) -> None:
        Ranking.__init__(self, True)
        self.mode = mode
        self.needs_prunings = True

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        store = self.store
        prunings, first, end = store.prunings, store.node_prunings, store.n_prunings
        # A propagator may fail without removing anything: the last pick then counts for one value.
        bare: cython.bint = store.trigger >= 0 and (first == end or prunings[end - 1].turn != store.turn)
        unit: cython.double = 1.0
        if self.mode >= 2:
            total: cython.double = bare
            for i in range(first, end):
                if prunings[i].trigger >= 0:
                    total += prunings[i].removed
            unit = 100.0 / max(total, 1.0)
            if self.mode == 3:
                unit *= max(store.n_branchable - store.depth + 1, 0) / max(store.n_branchable, 1.0)
        for i in range(first, end):
            if prunings[i].trigger < 0:
                continue
            if self.mode:
                self.scores[prunings[i].trigger] += unit * prunings[i].removed
            elif i == first or prunings[i].turn != prunings[i - 1].turn:
                self.scores[prunings[i].trigger] += 1.0
        if bare:
            self.scores[store.trigger] += unit


@cython.final
@cython.cclass
class FailureRate(Selector):
    failures: Doubles
    trials: Doubles
    rates: Doubles
    dates: Doubles
    conflicts: cython.double

    def setup(self) -> None:
        n = self.store.n_variables
        self.failures, self.trials = self.arena.doubles(n), self.arena.doubles(n)
        self.rates, self.dates = self.arena.doubles(n), self.arena.doubles(n)
        for x in range(n):
            self.failures[x], self.trials[x], self.rates[x] = 1.0, 2.0, 0.5

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def merit(self, x: Var) -> cython.double:
        number = x - self.store.variables
        age = self.conflicts - self.dates[number] + 1.0
        return (self.rates[number] * age + 1.0) / (age * x.size)

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        candidates = self.context.candidates
        best = candidates[0]
        peak: cython.double = -1.0
        for i in range(self.context.n_candidates):
            merit = self.merit(candidates[i])
            if merit >= peak and (merit > peak or candidates[i].id < best.id):
                best, peak = candidates[i], merit
        return best.id

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def score(self, x: cython.int) -> cython.double:
        return self.merit(self.store.checked(x))

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        self.store.checked(x)
        self.trials[x] += 1
        if not consistent:
            self.failures[x] += 1
            self.dates[x] = self.conflicts + 1
        self.rates[x] = self.failures[x] / self.trials[x]

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        self.conflicts += 1


@cython.final
@cython.cclass
class Impact(Selector):
    first: Longs  # by variable: where its values begin in the two arrays below
    impacts: Doubles  # the mean of 1 - P_after / P_before
    trials: Doubles
    sums: Doubles  # by variable: Σ (1 - impact) over the domain that had this size and date
    sizes: Longs
    dates: Longs

    def setup(self) -> None:
        n = self.store.n_variables
        self.first = self.arena.longs(n + 1)
        for i in range(n):
            x = self.store.variables + i
            self.first[i + 1] = self.first[i] + (x.capacity if self.by_value(x) else 1)
        self.impacts, self.trials = self.arena.doubles(self.first[n]), self.arena.doubles(self.first[n])
        self.sums, self.sizes, self.dates = self.arena.doubles(n), self.arena.longs(n), self.arena.longs(n)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def by_value(self, x: Var) -> cython.bint:
        return x.slot >= 0 and 0 < x.capacity <= MOST_IMPACTS

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def effort(self, x: Var) -> cython.double:
        # A backtrack keeps the date but changes the size, so the two identify a domain.
        if self.sizes[x.id] != x.size or self.dates[x.id] != x.changed_at:
            impacts = self.impacts + self.first[x.id]
            total: cython.double = 0.0
            if self.by_value(x):
                index = x.first
                while index >= 0:
                    total += 1.0 - impacts[index]
                    index = next_index(x, index)
            else:
                total = x.size * (1.0 - impacts[0])
            self.sums[x.id], self.sizes[x.id], self.dates[x.id] = total, x.size, x.changed_at
        return self.sums[x.id]

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        candidates = self.context.candidates
        best = candidates[0]
        least = self.effort(best)
        for i in range(1, self.context.n_candidates):
            effort = self.effort(candidates[i])
            if effort <= least and (effort < least or candidates[i].id < best.id):
                best, least = candidates[i], effort
        return best.id

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def score(self, x: cython.int) -> cython.double:
        return -self.effort(self.store.checked(x))

    @cython.ccall
    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> cython.void:
        variable = self.store.checked(x)
        left: cython.double = consistent
        if consistent:
            for i in range(self.store.node_start, self.store.trail.n_snapshots):
                before = self.store.trail.snapshots + i
                if before.variable.slot >= 0 and left > 1e-30:
                    left *= before.variable.size / cython.cast(cython.double, before.size)
        cell = self.first[x]
        if self.by_value(variable):
            cell += index_from(variable, min(max(value, variable.min), variable.max))
        self.trials[cell] += 1
        self.impacts[cell] += (1.0 - left - self.impacts[cell]) / self.trials[cell]
        self.sizes[x] = 0
