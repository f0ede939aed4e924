"""Constraints that must hold only where a condition does."""

from collections.abc import Iterator, Sequence

from mabsolve.model.assignment import paced
from mabsolve.model.constraint import Constraint, record
from mabsolve.model.evaluation import evaluate
from mabsolve.model.terms import Term


@record
class Implication(Constraint):
    """Where `condition` is true, all the `consequences` hold. `condition.implies(constraint)` makes one.

    Elsewhere they are not evaluated, so a zero divisor or an index out of range in them does no harm.
    """

    condition: Term
    consequences: tuple[Constraint, ...]

    def _holds(self, values: Sequence[int]) -> bool:
        if not evaluate(self.condition, values):
            return True
        return all(each.holds(values) for each in paced(self.consequences, 32))

    def parts(self) -> Iterator[object]:
        """Yield the condition, and then the parts of the consequences."""
        yield self.condition
        for each in self.consequences:
            yield from each.parts()
