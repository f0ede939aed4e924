"""H1, H2 and H3: the constraints that removed values of the wiped variable gain."""

from typing import ClassVar

import cython
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.heuristics.machinery.weighting import PruningSelector

from mabsolve.heuristics.machinery.weighting import Weighting


class Responsible(Weighting):
    _variant: ClassVar[int]

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return ResponsibleSelector(self, context).bind(context)


class H1(Responsible):
    """A variant of `DomWdeg`: when a domain is emptied, each constraint that removed a value of it gains 1.

    From Balafoutis and Stergiou, section 3.1.
    """

    _variant = 1


class H2(Responsible):
    """A variant of `DomWdeg`: when a domain is emptied, each constraint gains 1 for each value it removed.

    Only values of that domain count. From Balafoutis and Stergiou, section 3.1.
    """

    _variant = 2


class H3(Responsible):
    """A variant of `DomWdeg`: when a domain is emptied, each constraint gains the share that it removed.

    From Balafoutis and Stergiou, section 3.1.
    """

    _variant = 3


@cython.final
@cython.cclass
class ResponsibleSelector(PruningSelector):
    variant: cython.int

    def __init__(self, settings: Responsible, context: Context) -> None:
        PruningSelector.__init__(self, settings, context)
        self.variant = settings._variant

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
