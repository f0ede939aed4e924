"""Heuristics that overrule another at times. The inner one still sees every event."""

import cython
from cython.cimports.mabsolve.heuristics.machinery.ranking import draw_below
from cython.cimports.mabsolve.heuristics.machinery.selector import Selector
from cython.cimports.mabsolve.propagation.kernel import (
    i64,
    next_random,
)

from mabsolve._support.immutable import immutable_with_own_repr
from mabsolve.heuristics.machinery.settings import Heuristic, require_heuristic


@immutable_with_own_repr
class Wrapper(Heuristic):
    heuristic: Heuristic | Selector

    def __post_init__(self) -> None:
        require_heuristic(f"{type(self).__name__}: heuristic", self.heuristic)


class WrapperSelector(Selector):
    def __init__(self, inner: Selector) -> None:
        """`inner` has been started."""
        self.inner = inner
        self.needs_prunings = inner.needs_prunings
        self.state = 0

    def draw(self, count: cython.int) -> cython.int:
        return draw_below(next_random(cython.address(self.state)), count)

    def score(self, x: cython.int) -> cython.double:
        return self.inner.score(x)

    def on_run_start(self) -> None:
        self.inner.on_run_start()

    def on_run_end(self) -> None:
        self.inner.on_run_end()

    def on_assignment(self, x: cython.int, value: i64, consistent: cython.bint) -> None:
        self.inner.on_assignment(x, value, consistent)

    def on_refutation(self, x: cython.int, value: i64, consistent: cython.bint) -> None:
        self.inner.on_refutation(x, value, consistent)

    def on_conflict(self, constraint: cython.int) -> None:
        self.inner.on_conflict(constraint)
