"""Variables drawn at random: for good, or while another heuristic learns."""

import cython
from cython.cimports.mabsolve.heuristics.machinery.ranking import draw_below
from cython.cimports.mabsolve.heuristics.machinery.selector import Context, Selector
from cython.cimports.mabsolve.heuristics.machinery.wrapper import WrapperSelector
from cython.cimports.mabsolve.propagation.kernel import next_random, u64

from mabsolve.heuristics.machinery.settings import Optionless


class RandomOrder(Optionless):
    """Branch on an unassigned variable drawn uniformly at each node."""

    def start(self, context: Context) -> Selector:
        """Return the selector that applies this ordering in one solve."""
        return RandomOrderSelector().bind(context)


def probing(selector: Selector) -> Selector:
    """Return a selector that branches at random, and passes every event on to `selector` so that it learns.

    `selector` must have been started.
    """
    if selector.context is None:
        raise ValueError(f"probing: {selector!r} has not been started")
    return ProbingSelector(selector).bind(selector.context)


@cython.final
@cython.cclass
class RandomOrderSelector(Selector):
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


@cython.final
@cython.cclass
class ProbingSelector(WrapperSelector):
    def setup(self) -> None:
        self.state = self.context.random().getrandbits(64)

    @cython.ccall
    @cython.exceptval(-1, check=False)
    def select(self) -> cython.int:
        return self.context.candidates[self.draw(self.context.n_candidates)].id
