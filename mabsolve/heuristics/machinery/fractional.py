"""The running states of the orderings that read the linear relaxation."""

import cython
from cython.cimports.libc.math import INFINITY, floor
from cython.cimports.mabsolve.heuristics.machinery.selector import Selector, is_candidate
from cython.cimports.mabsolve.heuristics.machinery.value_selector import ValueSelector
from cython.cimports.mabsolve.heuristics.machinery.wrapper import WrapperSelector
from cython.cimports.mabsolve.propagation.kernel import Doubles, Ints, contains, i64
from cython.cimports.mabsolve.relaxation.relaxation import Relaxation
from cython.cimports.mabsolve.simplex.dual import Ending

INTEGRAL = cython.declare(cython.double, 1e-4)  # the distance from an integer that counts as none
LEAST_RISE = cython.declare(cython.double, 1e-6)
TRIAL_PIVOTS = cython.declare(i64, 30)  # for each branch that is tried
MOST_TRIALS = cython.declare(cython.int, 30)  # columns that are tried at one node
LOOKAHEAD = cython.declare(cython.int, 8)  # trials in a row that find no better column
TRIAL_SHARE = cython.declare(cython.double, 0.5)  # of the arm's work, besides FREE_TRIAL_WORK
FREE_TRIAL_WORK = cython.declare(i64, 20_000_000)


@cython.final
@cython.cclass
class RelaxedValueSelector(ValueSelector):
    fallback: ValueSelector

    def __init__(self, fallback: ValueSelector) -> None:
        self.fallback = fallback

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def choose(self, x: cython.int) -> i64:
        variable = self.store.checked(x)
        if self.context.relaxation is not None:
            relaxation: Relaxation = self.context.relaxation
            value = relaxation.likeliest(x)
            if contains(variable, value):
                return value
        return self.fallback.choose(x)

    @cython.ccall
    def on_node(self) -> cython.void:
        self.fallback.on_node()


@cython.cclass
class FractionalSelector(WrapperSelector):
    """Asks the search to split a fractional column, and leaves the other nodes to the inner heuristic."""

    relaxation: Relaxation
    fractional: Ints
    n_fractional: cython.int

    @cython.cfunc
    def attach(self, relaxation: Relaxation) -> cython.int:
        self.relaxation, self.fractional = relaxation, self.arena.ints(relaxation.n_columns)
        return 0

    @cython.cfunc
    def list_fractional(self) -> cython.int:
        """Return how many candidates have a fractional column, in a solution of this very node."""
        self.n_fractional = 0
        if self.context.relaxation is None:
            return 0
        if self.relaxation is None:
            self.attach(self.context.relaxation)
        relaxation, simplex = self.relaxation, self.relaxation.simplex
        if not (relaxation.is_solved and relaxation.solved_at == self.store.clock and self.store.learning):
            return 0
        for position in range(simplex.n_rows if simplex.is_factorised else relaxation.n_columns):
            j = simplex.basis.variable_at[position] if simplex.is_factorised else position
            if j < relaxation.n_columns and INTEGRAL < self.fraction(j) < 1 - INTEGRAL:
                column = relaxation.columns + j
                if (
                    column.variable
                    and is_candidate(self.context, column.variable.id)
                    and column.low < relaxation.point[j] < column.high
                ):
                    self.fractional[self.n_fractional] = j
                    self.n_fractional += 1
        self.context.examined = simplex.n_rows
        return self.n_fractional

    @cython.cfunc
    @cython.exceptval(check=False)
    def fraction(self, j: cython.int) -> cython.double:
        return self.relaxation.point[j] - floor(self.relaxation.point[j])

    @cython.cfunc
    @cython.exceptval(check=False)
    def split(self, j: cython.int, upwards: cython.bint) -> cython.int:
        self.relaxation.split_column, self.relaxation.split_upwards = j, upwards
        return self.relaxation.columns[j].variable.id


@cython.final
@cython.cclass
class DivingSelector(FractionalSelector):
    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        if self.context.has_incumbent or not self.list_fractional():
            return self.inner.select()
        best: cython.int = -1
        upwards: cython.bint = False
        least: cython.double = INFINITY
        for k in range(self.n_fractional):
            j = self.fractional[k]
            column, fraction = self.relaxation.columns + j, self.fraction(j)
            up: cython.bint = fraction >= 0.5 or column.root_high - column.root_low == 1
            distance: cython.double = (1 - fraction if up else fraction) + (
                column.root_high - column.root_low > 1
            )
            if distance < least:
                best, upwards, least = j, up, distance
        return self.split(best, upwards)


@cython.final
@cython.cclass
class PseudoCostSelector(FractionalSelector):
    reliability: cython.double
    rises: (
        Doubles  # at 2j, the sum over the branches down on column j; at 2j + 1, up. The last two are of all
    )
    counts: Doubles
    scores: Doubles  # by position in `fractional`
    pending: cython.int  # the index in `rises` of the latest branch, until its rise is known; or -1
    pending_distance: cython.double
    pending_bound: cython.double
    first_work: i64
    earlier_work: i64  # of the arm, in its earlier runs
    trial_work: i64

    def __init__(self, inner: Selector, reliability: int) -> None:
        WrapperSelector.__init__(self, inner)
        self.reliability, self.pending = reliability, -1

    @cython.cfunc
    def attach(self, relaxation: Relaxation) -> cython.int:
        n = relaxation.n_columns
        self.rises, self.counts = self.arena.doubles(2 * n + 2), self.arena.doubles(2 * n + 2)
        self.scores = self.arena.doubles(n)
        return FractionalSelector.attach(self, relaxation)

    @cython.cfunc
    @cython.exceptval(check=False)
    def learn(self, index: cython.int, rise: cython.double, distance: cython.double) -> cython.void:
        if rise < INFINITY:
            overall = 2 * self.relaxation.n_columns + (index & 1)
            self.rises[index] += max(rise, 0.0) / distance
            self.rises[overall] += max(rise, 0.0) / distance
            self.counts[index] += 1
            self.counts[overall] += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def estimate(self, j: cython.int, upwards: cython.int) -> cython.double:
        index = 2 * j + upwards if self.counts[2 * j + upwards] else 2 * self.relaxation.n_columns + upwards
        rise = self.rises[index] / self.counts[index] if self.counts[index] else 1.0
        return max(rise, LEAST_RISE) * (1 - self.fraction(j) if upwards else self.fraction(j))

    @cython.cfunc
    def try_branch(self, j: cython.int, upwards: cython.int) -> cython.double:
        """Return the rise of the bound, which is infinite if the branch is refuted."""
        relaxation, simplex = self.relaxation, self.relaxation.simplex
        column, below = relaxation.columns + j, floor(relaxation.point[j])
        low, high, before = simplex.lows[j], simplex.highs[j], simplex.objective
        simplex.set_bounds(
            j, (below + 1) / column.scale if upwards else low, high if upwards else below / column.scale
        )
        cutoff = (relaxation.cutoff() - relaxation.offset) * relaxation.cost_scale + 1e-5
        ending = simplex.solve(cutoff, TRIAL_PIVOTS, FREE_TRIAL_WORK)
        rise = (simplex.objective - before) / relaxation.cost_scale
        simplex.lows[j], simplex.highs[j] = low, high
        simplex.restore()
        if ending != Ending.INFEASIBLE:
            self.learn(2 * j + upwards, rise, 1 - self.fraction(j) if upwards else self.fraction(j))
        return INFINITY if ending == Ending.INFEASIBLE or ending == Ending.CUT_OFF else max(rise, LEAST_RISE)

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        k: cython.int
        count = self.list_fractional()
        if self.pending >= 0 and self.relaxation.is_solved:
            self.learn(self.pending, self.relaxation.bound - self.pending_bound, self.pending_distance)
        self.pending = -1
        if not count:
            return self.inner.select()
        for k in range(count):
            self.scores[k] = self.estimate(self.fractional[k], 0) * self.estimate(self.fractional[k], 1)
        self.context.examined += 5 * count
        began, simplex = self.store.work, self.relaxation.simplex
        best: cython.int = -1
        trials: cython.int = 0
        fruitless: cython.int = 0
        upwards: cython.int
        most = -1.0
        for _ in range(count):
            k = 0
            for other in range(count):
                k = other if self.scores[other] > self.scores[k] else k
            j, score = self.fractional[k], self.scores[k]
            self.scores[k] = -2
            self.store.work += count
            may_try: cython.bint = (
                simplex.is_factorised
                and self.relaxation.objective != cython.NULL
                and trials < MOST_TRIALS
                and self.trial_work + self.store.work - began
                < FREE_TRIAL_WORK + TRIAL_SHARE * self.own_work(began)
            )
            if may_try and min(self.counts[2 * j], self.counts[2 * j + 1]) < self.reliability:
                if not trials:
                    simplex.solve(INFINITY, 0, 0)
                    simplex.save()
                trials += 1
                score = 1.0
                for upwards in range(1, -1, -1):
                    score *= self.try_branch(j, upwards)
                    if score == INFINITY:
                        # That branch fails at once, and its clause then fixes the other side exactly.
                        self.trial_work += self.store.work - began
                        return self.split(j, upwards)
            fruitless = 0 if score > most else fruitless + 1
            if score > most:
                best, most = j, score
            if fruitless >= LOOKAHEAD or not may_try:
                break
        self.trial_work += self.store.work - began
        upwards = self.fraction(best) > 0.5
        self.pending, self.pending_bound = 2 * best + upwards, self.relaxation.bound
        self.pending_distance = 1 - self.fraction(best) if upwards else self.fraction(best)
        return self.split(best, upwards)

    @cython.cfunc
    @cython.exceptval(check=False)
    def own_work(self, now: i64) -> i64:
        return self.earlier_work + now - self.first_work

    @cython.ccall
    def on_run_start(self) -> cython.void:
        self.first_work, self.pending = self.store.work, -1
        self.inner.on_run_start()

    @cython.ccall
    def on_run_end(self) -> cython.void:
        self.earlier_work += self.store.work - self.first_work
        self.inner.on_run_end()

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        """A branch that fails has raised the bound at least to the cutoff."""
        if self.pending >= 0:
            self.learn(self.pending, self.relaxation.cutoff() - self.pending_bound, self.pending_distance)
        self.pending = -1
        self.inner.on_conflict(constraint)
