"""Conflict ordering search."""

import cython
from cython.cimports.mabsolve.heuristics.machinery.ranking import best_candidate
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.heuristics.machinery.wrapper import WrapperSelector
from cython.cimports.mabsolve.propagation.kernel import Doubles

from mabsolve.heuristics.machinery.wrapper import Wrapper


class ConflictOrdering(Wrapper):
    """Conflict ordering search (COS): branch on the variable whose decision failed most recently.

    While no unassigned variable has failed, `heuristic` chooses. The order outlives a restart. From Gay,
    Hartert, Lecoutre and Schaus (2015).
    """

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return ConflictOrderingSelector(self.heuristic.start(context)).bind(context)


@cython.final
@cython.cclass
class ConflictOrderingSelector(WrapperSelector):
    dates: Doubles  # by variable: the last conflict that a decision on it met, or 0
    conflicts: cython.double

    def setup(self) -> None:
        self.dates = self.arena.doubles(self.store.n_variables)

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        x = best_candidate(self.context, self.dates, False)
        return x if self.dates[x] else self.inner.select()

    @cython.ccall
    def on_conflict(self, constraint: cython.int) -> cython.void:
        self.conflicts += 1
        if self.context.decided >= 0:
            self.dates[self.context.decided] = self.conflicts
        self.inner.on_conflict(constraint)
