"""Failure-rate-based search."""

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.propagation.kernel import Doubles, Var, i64

from mabsolve.heuristics.machinery.settings import Optionless


class FRBA(Optionless):
    """Failure-rate-based search, frba/dom: branch on the variable whose assignments fail most often.

    It takes the greatest (fr(x) + 1 / (conflicts − conflict(x) + 1)) / |D(x)| (Li, Yin and Li, 2021). fr(x)
    is the share of the assignments of x that failed at once, starting from 1 in 2 as in the solver ACE, and
    conflict(x) is the number of the last such conflict.
    """

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return FRBASelector().bind(context)


@cython.final
@cython.cclass
class FRBASelector(Selector):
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
        candidates, ties = self.context.candidates, self.context.tie_order
        best = candidates[0]
        peak: cython.double = -1.0
        for i in range(self.context.n_candidates):
            merit = self.merit(candidates[i])
            if merit >= peak and (merit > peak or ties[candidates[i].id] < ties[best.id]):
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
