"""Constraints that add up or count."""

from collections import Counter
from collections.abc import Sequence
from operator import mul

from mabsolve.model.constraint import Condition, Constraint, record
from mabsolve.model.domain import Domain
from mabsolve.model.evaluation import evaluate, evaluate_all
from mabsolve.model.terms import Term, Terms


def weighted_sum(terms: Terms, coeffs: Terms, values: Sequence[int]) -> int:
    total: int = sum(map(mul, evaluate_all(terms, values), evaluate_all(coeffs, values)))
    return total


@record
class Sum(Constraint):
    """The sum of coeffs[i] * terms[i] meets the condition."""

    terms: Terms
    coeffs: Terms
    condition: Condition

    def _holds(self, values: Sequence[int]) -> bool:
        return self.condition.test(values)(weighted_sum(self.terms, self.coeffs, values))


@record
class Count(Constraint):
    """The number of terms that take one of `values` meets the condition."""

    terms: Terms
    values: Terms
    condition: Condition

    def _holds(self, values: Sequence[int]) -> bool:
        counted = set(evaluate_all(self.values, values))
        count = sum(value in counted for value in evaluate_all(self.terms, values))
        return self.condition.test(values)(count)


@record
class NValues(Constraint):
    """The number of distinct values taken, apart from the excepted ones, meets the condition."""

    terms: Terms
    condition: Condition
    excepted: tuple[int, ...] = ()

    def _holds(self, values: Sequence[int]) -> bool:
        distinct = set(evaluate_all(self.terms, values)).difference(self.excepted)
        return self.condition.test(values)(len(distinct))


@record
class Cardinality(Constraint):
    """The count of values[i] is occurs[i], or lies in it. If `closed`, no other value is taken."""

    terms: Terms
    values: Terms
    occurs: tuple[Term | Domain, ...]
    closed: bool = False

    def _holds(self, values: Sequence[int]) -> bool:
        counts = Counter(evaluate_all(self.terms, values))
        listed = evaluate_all(self.values, values)
        if self.closed and not counts.keys() <= set(listed):
            return False
        return all(
            counts[value] in times if isinstance(times, Domain) else counts[value] == evaluate(times, values)
            for value, times in zip(listed, self.occurs, strict=True)
        )
