"""Constraints on what shares time, space or a container."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from mabsolve.model.assignment import paced
from mabsolve.model.constraint import Condition, Constraint, record
from mabsolve.model.counting import weighted_sum
from mabsolve.model.evaluation import evaluate_all
from mabsolve.model.terms import Terms


@record
class NoOverlap(Constraint):
    """Of any two boxes, one ends before the other begins in some dimension.

    There is one tuple for each box. If `zero_ignored`, a box with a side of 0 may lie anywhere.
    """

    origins: tuple[Terms, ...]
    lengths: tuple[Terms, ...]
    zero_ignored: bool = True

    def _holds(self, values: Sequence[int]) -> bool:
        from mabsolve.model.overlap import any_overlap

        boxes = []
        for origin_terms, length_terms in zip(paced(self.origins), self.lengths, strict=True):
            origins, lengths = evaluate_all(origin_terms, values), evaluate_all(length_terms, values)
            if not (self.zero_ignored and 0 in lengths):
                boxes.append([(at, at + length) for at, length in zip(origins, lengths, strict=True)])
        return not any_overlap(boxes)


@record
class Cumulative(Constraint):
    """At every time, the total height of the running tasks meets the condition.

    A task runs in [origin, origin + length). Times at which nothing runs count too, with a total of 0.
    If `ends` are given, each equals its origin + length.
    """

    origins: Terms
    lengths: Terms
    heights: Terms
    condition: Condition
    ends: Terms = ()

    def _holds(self, values: Sequence[int]) -> bool:
        origins, lengths = evaluate_all(self.origins, values), evaluate_all(self.lengths, values)
        ends = [origin + length for origin, length in zip(origins, lengths, strict=True)]
        if self.ends and evaluate_all(self.ends, values) != ends:
            return False
        changes: defaultdict[int, int] = defaultdict(int)
        for origin, end, height in zip(paced(origins), ends, evaluate_all(self.heights, values), strict=True):
            if origin < end:
                changes[origin] += height
                changes[end] -= height
        loads = accumulate((changes[time] for time in paced(sorted(changes))), initial=0)
        return all(map(self.condition.test(values), loads))


@record
class BinPacking(Constraint):
    """Item i goes into bin terms[i].

    The load of each bin in use meets `condition`. Or else `conditions` has one entry for each bin,
    numbered from `start`, and there is no other bin.
    """

    terms: Terms
    sizes: tuple[int, ...]
    condition: Condition | None = None
    conditions: tuple[Condition, ...] = ()
    start: int = 0

    def _holds(self, values: Sequence[int]) -> bool:
        loads: dict[int, int] = {}
        for chosen, size in zip(evaluate_all(self.terms, values), self.sizes, strict=True):
            loads[chosen] = loads.get(chosen, 0) + size
        if self.condition is not None:
            return all(map(self.condition.test(values), loads.values()))
        tests = {number: each.test(values) for number, each in enumerate(self.conditions, self.start)}
        return loads.keys() <= tests.keys() and all(
            test(loads.get(number, 0)) for number, test in tests.items()
        )


@record
class Knapsack(Constraint):
    """With terms[i] copies of item i, the total weight and the total profit meet their conditions."""

    terms: Terms
    weights: Terms
    weight_condition: Condition
    profits: Terms
    profit_condition: Condition

    def _holds(self, values: Sequence[int]) -> bool:
        weight = weighted_sum(self.terms, self.weights, values)
        profit = weighted_sum(self.terms, self.profits, values)
        return self.weight_condition.test(values)(weight) and self.profit_condition.test(values)(profit)
