"""What an optimisation problem minimises or maximises."""

from collections.abc import Callable, Sequence
from math import prod
from operator import mul

from mabsolve.model.constraint import Record, record
from mabsolve.model.evaluation import evaluate_all
from mabsolve.model.terms import Terms

KINDS: dict[str, Callable[[list[int]], int | tuple[int, ...]]] = {
    "sum": sum,
    "product": prod,
    "minimum": min,
    "maximum": max,
    "nValues": lambda numbers: len(set(numbers)),
    "lex": tuple,
}


@record
class Objective(Record):
    """What to minimise or maximise. `Problem.minimize` and `Problem.maximize` make one.

    `kind` is "sum", "product", "minimum", "maximum", "nValues" or "lex". It is applied to the products
    `coeffs[i] * terms[i]`. An expression is a sum of one term.
    """

    minimize: bool
    kind: str
    terms: Terms
    coeffs: Terms

    def value(self, values: Sequence[int]) -> int | tuple[int, ...]:
        """Return the cost: a tuple for lex, else an integer. A zero divisor raises ZeroDivisionError."""
        products = map(mul, evaluate_all(self.terms, values), evaluate_all(self.coeffs, values))
        return KINDS[self.kind](list(products))
