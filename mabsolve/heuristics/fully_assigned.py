"""Fully assigned weights."""

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.heuristics.machinery.weighting import PruningSelector

from mabsolve.heuristics.machinery.weighting import Weighting


class FullyAssigned(Weighting):
    """A variant of `DomWdeg` in which each constraint that pruned in a failing propagation gains 1.

    These are the "fully assigned" weights of Balafoutis and Stergiou, section 3.3.
    """

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return FullyAssignedSelector(self, context).bind(context)


@cython.final
@cython.cclass
class FullyAssignedSelector(PruningSelector):
    @cython.cfunc
    @cython.exceptval(check=False)
    def blame(self, culprit: cython.int) -> cython.void:
        self.round += 1
        self.raise_once(culprit)
        for i in range(self.store.node_prunings, self.store.n_prunings):
            self.raise_once(self.store.prunings[i].constraint)
