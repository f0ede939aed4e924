"""The vocabulary in which constraints are decomposed for local search.

Besides the model's operators it has these, whose first operands are no terms:
sum(coeffs, terms), count(value, terms), distinct(excepted, terms), rows(table, terms),
word(automaton, terms), and function(table, terms), the last column of the one row that begins with the terms.
"""

from collections.abc import Iterable, Sequence
from math import isqrt
from typing import TypeVar

from mabsolve.engines.local.builder import Unsuited
from mabsolve.model import Objective, Op, Regular, Term, Terms
from mabsolve.model.logic import op
from mabsolve.model.quantity import distinct_count
from mabsolve.model.relations import Table
from mabsolve.model.vocabulary import Vocabulary

MOST_TASKS = 150
"""The largest size of a constraint whose number of conditions is quadratic in it."""
T = TypeVar("T")


def total(terms: Sequence[Term], coeffs: Sequence[Term] | None = None) -> Op:
    if coeffs is None or all(type(coeff) is int for coeff in coeffs):
        return op("sum", (1,) * len(terms) if coeffs is None else tuple(coeffs), tuple(terms))
    return total([op("mul", *pair) for pair in zip(terms, coeffs, strict=True)])


class _LimitedVocabulary(Vocabulary):
    """The model's own operators, for constraints that are not too large to be written out in them."""

    def quadratic(self, items: Sequence[T]) -> Sequence[T]:
        if len(items) > MOST_TASKS:
            raise Unsuited
        return items

    def all_different(self, terms: Terms, excepted: tuple[int, ...]) -> Term:
        return super().all_different(tuple(self.quadratic(terms)), excepted)

    def in_table(self, terms: Terms, table: Table) -> Term:
        self.quadratic(range(isqrt(table.size)))
        return super().in_table(terms, table)

    def accepts(self, automaton: Regular) -> Term:
        self.quadratic(range(isqrt(len(automaton.terms) * len(automaton.transitions))))
        return super().accepts(automaton)


class GraphVocabulary(_LimitedVocabulary):
    """Decomposes for the graph, which never reifies a condition and itself keeps each index in range."""

    graded = True

    def nested(self) -> Vocabulary:
        return _LimitedVocabulary()

    def total(self, terms: Sequence[Term], coeffs: Sequence[Term] | None = None) -> Term:
        return total(terms, coeffs)

    def count(self, terms: Terms, value: Term, sizes: Sequence[Term] | None = None) -> Term:
        if type(value) is int and sizes is None:
            return op("count", value, tuple(terms))
        return super().count(terms, value, sizes)

    def all_different(self, terms: Terms, excepted: tuple[int, ...]) -> Term:
        return op("distinct", excepted, terms)

    def in_table(self, terms: Terms, table: Table) -> Term:
        return op("rows", table, terms)

    def accepts(self, automaton: Regular) -> Term:
        return op("word", automaton, automaton.terms)

    def in_range(self, index: Term, size: int) -> Iterable[Term]:
        return ()

    def index(self, index: Term, size: int) -> Term:
        return index

    position = index


def cost_of(objective: Objective) -> Term | None:
    """Return the term to minimise. A lexicographic objective has none."""
    if objective.kind == "lex":
        return None
    cost = total(objective.terms, objective.coeffs)
    if objective.kind != "sum":
        products = tuple(op("mul", *pair) for pair in zip(objective.terms, objective.coeffs, strict=True))
        name = {"product": "mul", "minimum": "min", "maximum": "max"}.get(objective.kind)
        cost = op(name, *products) if name else distinct_count(products)
    return cost if objective.minimize else op("neg", cost)
