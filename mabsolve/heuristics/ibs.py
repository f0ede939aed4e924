"""Impact-based search."""

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.propagation.kernel import (
    Doubles,
    Longs,
    Price,
    Var,
    i64,
    index_from,
    next_index,
)

from mabsolve.heuristics.machinery.settings import Optionless

# A larger domain has one impact for all its values.
MOST_IMPACTS = cython.declare(cython.int, 1024)

VALUE_PRICE = cython.declare(Price, 3)  # adding the impact of one value


class IBS(Optionless):
    """Impact-based search: branch on the variable whose assignments have shrunk the search space most.

    It takes the least Σ over a in D(x) of (1 − I(x = a)) (Refalo, 2004). The impact I is the mean of
    1 − P_after / P_before over the times x = a was tried, and 0 until then. P is the product of the domain
    sizes, and 0 after a failure. There is no probing.
    """

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return IBSSelector().bind(context)


@cython.final
@cython.cclass
class IBSSelector(Selector):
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
        # A backtrack leaves `changed_at` but changes the size, so the two together identify a domain.
        if self.sizes[x.id] != x.size or self.dates[x.id] != x.changed_at:
            impacts = self.impacts + self.first[x.id]
            total: cython.double = 0.0
            if self.by_value(x):
                self.store.work += VALUE_PRICE * x.size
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
        candidates, ties = self.context.candidates, self.context.tie_order
        best = candidates[0]
        least = self.effort(best)
        for i in range(1, self.context.n_candidates):
            effort = self.effort(candidates[i])
            if effort <= least and (effort < least or ties[candidates[i].id] < ties[best.id]):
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
