"""The median and the middle of a domain, which search annotations ask for."""

import cython
from cython.cimports.mabsolve.heuristics.machinery.value_selector import ValueSelector
from cython.cimports.mabsolve.propagation.kernel import (
    LIMIT,
    Arena,
    Ints,
    Longs,
    Var,
    contains,
    i64,
    next_value,
    previous_value,
)
from cython.cimports.mabsolve.propagation.variable import count_holes

from mabsolve.model import Domain


@cython.final
@cython.cclass
class CentralValueSelector(ValueSelector):
    """Choose the median for the variables in `medians`, and else the value nearest the mean of the bounds.

    The lower value wins a tie. `domains` has the declared domains with gaps, since the store keeps a wide
    one as its hull.
    """

    arena: Arena
    wants_median: Ints  # by variable
    ends: Longs  # of the intervals of all the variables: low, high, low, high...
    ends_start: Ints  # by variable
    last_variable: cython.int
    last_depth: cython.int
    last_value: i64

    def __init__(self, medians: list[bool], domains: dict[int, Domain]) -> None:
        ends: list[int] = []
        starts = [0]
        for x in range(len(medians)):
            for interval in domains[x].intervals if x in domains else [(-LIMIT, LIMIT)]:
                ends += interval
            starts.append(len(ends))
        self.arena = Arena()
        self.wants_median = self.arena.ints_of(medians)
        self.ends, self.ends_start = self.arena.longs_of(ends), self.arena.ints_of(starts)
        self.last_variable = -1

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_up_to(self, x: Var, value: i64) -> i64:
        """Count the values of an interval variable that are at most this one."""
        count: i64 = 0
        k: cython.int
        for k in range(self.ends_start[x.id], self.ends_start[x.id + 1], 2):
            low: i64 = max(self.ends[k], x.min)
            high: i64 = min(self.ends[k + 1], value)
            if low <= high:
                count += high - low + 1 - count_holes(x.holes, low - x.base, high - x.base)
        return count

    @cython.cfunc
    @cython.exceptval(check=False)
    def nth_value(self, x: Var, n: i64) -> i64:
        """Return the n-th value of an interval variable, from 1, or its largest if it has fewer."""
        low: i64 = x.min
        high: i64 = x.max
        while low < high:
            middle: i64 = low + (high - low) // 2
            if self.count_up_to(x, middle) >= n:
                high = middle
            else:
                low = middle + 1
        return low

    @cython.cfunc
    @cython.exceptval(check=False)
    def median(self, x: Var) -> i64:
        if not x.bits:
            return self.nth_value(x, (self.count_up_to(x, x.max) + 1) // 2)
        value: i64 = x.min
        for _ in range((x.size - 1) // 2):
            value = next_value(x, value)
        return value

    @cython.cfunc
    @cython.exceptval(check=False)
    def middle(self, x: Var) -> i64:
        mean: i64 = x.min + (x.max - x.min) // 2
        below: i64
        above: i64
        if x.bits:
            below, above = previous_value(x, mean + 1), next_value(x, mean)
        else:
            count = self.count_up_to(x, mean)
            below, above = self.nth_value(x, count), self.nth_value(x, count + 1)
        return below if below - x.min >= x.max - above else above

    @cython.ccall
    @cython.exceptval(-1, check=True)
    def choose(self, x: cython.int) -> i64:
        variable = self.store.checked(x)
        # Search reaches a value of a wide domain by halving it, and asks again for each half.
        is_halving = x == self.last_variable and self.store.depth == self.last_depth + 1
        if not (is_halving and contains(variable, self.last_value)):
            self.last_value = self.median(variable) if self.wants_median[x] else self.middle(variable)
        self.last_variable, self.last_depth = x, self.store.depth
        return self.last_value
