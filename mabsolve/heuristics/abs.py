"""Activity-based search."""

import cython
from cython.cimports.mabsolve.heuristics.machinery.ranking import RankingSelector, only_wiped
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.propagation.kernel import i64

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve._support.validation import require_number
from mabsolve.heuristics.machinery.settings import Heuristic


@immutable_with_own_repr
class ABS(Heuristic):
    """Activity-based search: branch on the variable whose domain propagation has reduced most often of late.

    It takes the greatest A(x) / |D(x)| (Michel and Van Hentenryck, 2012). The activity A starts at 0. At each
    node, A(x) gains 1 if the domain of x was reduced, and is otherwise multiplied by `gamma`. This is the
    form without probing of Habet and Terrioux (2018), section 3.3.
    """

    gamma: float = 0.999

    def __post_init__(self) -> None:
        require_number("ABS: gamma", self.gamma, 0, 1)

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        # The selector divides by gamma.
        return ABSSelector(max(self.gamma, 1e-100)).bind(context)


@cython.final
@cython.cclass
class ABSSelector(RankingSelector):
    """A(x) is scores[x] × scale, so that decaying all variables is one multiplication."""

    gamma: cython.double
    scale: cython.double

    def __init__(self, gamma: float) -> None:
        RankingSelector.__init__(self, True)
        self.gamma = gamma
        self.scale = 1.0

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def score(self, x: cython.int) -> cython.double:
        return RankingSelector.score(self, x) * self.scale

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
