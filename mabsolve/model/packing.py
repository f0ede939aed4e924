"""Constraints on what shares time, space or a container."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate

from mabsolve.model.assignment import paced
from mabsolve.model.constraint import Condition, Constraint, record
from mabsolve.model.counting import weighted_sum
from mabsolve.model.evaluation import evaluate_all
from mabsolve.model.terms import Op, Terms


def if_present(amounts: Terms, present: Terms) -> Terms:
    """Return each amount times whether its task is present. Without `present`, all are."""
    if not present:
        return amounts
    return tuple(Op("mul", (Op("ne", (flag, 0)), each)) for each, flag in zip(amounts, present, strict=True))


@record
class NoOverlap(Constraint):
    """Of any two boxes, one ends before the other begins in some dimension.

    There is one tuple for each box. If `zero_ignored`, a box with a side of 0 may lie anywhere.

    If `present` is given, it has a condition for each box, and a box that is not present may lie anywhere.
    If `setups` is given, the boxes are tasks on a line, and it has a row for each. Whenever task j is later
    than task i, at least `setups[i][j]` passes between them, which is not negative.
    """

    origins: tuple[Terms, ...]
    lengths: tuple[Terms, ...]
    zero_ignored: bool = True
    present: Terms = ()
    setups: tuple[tuple[int, ...], ...] = ()

    def _holds(self, values: Sequence[int]) -> bool:
        from mabsolve.model.overlap import any_overlap, any_too_close

        boxes, present = {}, evaluate_all(self.present, values)
        for i, (origin_terms, length_terms) in enumerate(zip(paced(self.origins), self.lengths, strict=True)):
            origins, lengths = evaluate_all(origin_terms, values), evaluate_all(length_terms, values)
            if (not present or present[i]) and not (self.zero_ignored and 0 in lengths):
                boxes[i] = [(at, at + length) for at, length in zip(origins, lengths, strict=True)]
        return not (any_too_close(boxes, self.setups) if self.setups else any_overlap(list(boxes.values())))


@record
class Cumulative(Constraint):
    """At every time, the total height of the running tasks meets the condition.

    A task runs in [origin, origin + length). Times at which nothing runs count too, with a total of 0.
    If `ends` are given, each equals its origin + length. If `present` is given, it has a condition for each
    task, and a task that is not present adds no height.
    """

    origins: Terms
    lengths: Terms
    heights: Terms
    condition: Condition
    ends: Terms = ()
    present: Terms = ()

    def _holds(self, values: Sequence[int]) -> bool:
        origins, lengths = evaluate_all(self.origins, values), evaluate_all(self.lengths, values)
        ends = [origin + length for origin, length in zip(origins, lengths, strict=True)]
        if self.ends and evaluate_all(self.ends, values) != ends:
            return False
        changes: defaultdict[int, int] = defaultdict(int)
        heights, present = evaluate_all(self.heights, values), evaluate_all(self.present, values)
        for i, (origin, end, height) in enumerate(zip(paced(origins), ends, heights, strict=True)):
            if origin < end and (not present or present[i]):
                changes[origin] += height
                changes[end] -= height
        loads = accumulate((changes[time] for time in paced(sorted(changes))), initial=0)
        return all(map(self.condition.test(values), loads))

    @property
    def present_heights(self) -> Terms:
        """The heights, with 0 for a task that is not present."""
        return if_present(self.heights, self.present)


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
