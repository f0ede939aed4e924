"""What all constraints share."""

import operator
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NoReturn, TypeVar, dataclass_transform

from mabsolve.model.domain import Domain
from mabsolve.model.evaluation import evaluate
from mabsolve.model.terms import Op, Term, Var, variables_in

T = TypeVar("T")

COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "lt": operator.lt,
    "le": operator.le,
    "ge": operator.ge,
    "gt": operator.gt,
    "eq": operator.eq,
    "ne": operator.ne,
}

_LATER_FIELDS = ("present", "setups")
"""Released classes gained these. Empty ones are not pickled, so that a stored problem keeps its hash."""


class Record:
    """Plain data whose fields are named by `__match_args__`.

    One shared repr, in place of a generated one for each class, keeps the import short.
    """

    __slots__ = ()
    __match_args__: ClassVar[tuple[str, ...]]

    def __reduce__(self) -> tuple[Any, ...]:
        fields = [getattr(self, name) for name in self.__match_args__]
        while self.__match_args__[len(fields) - 1] in _LATER_FIELDS and not fields[-1]:
            fields.pop()
        return type(self), tuple(fields)

    def __repr__(self) -> str:
        fields = ", ".join(f"{name}={getattr(self, name)!r}" for name in self.__match_args__)
        return f"{type(self).__name__}({fields})"


@dataclass_transform(eq_default=False)
def record(cls: type[T]) -> type[T]:
    return dataclass(slots=True, eq=False, repr=False)(cls)


@record
class Condition(Record):
    """What a value must meet: a comparison with a term, or membership of a `Domain`.

    `op` is "lt", "le", "ge", "gt", "eq" or "ne" if `operand` is a term, and "in" or "notin" if it is a
    Domain.
    """

    op: str
    operand: Term | Domain

    def test(self, values: Sequence[int]) -> Callable[[int], bool]:
        """Return the condition as a predicate on integers, with its operand evaluated."""
        operand = self.operand
        if isinstance(operand, Domain):
            wanted = self.op == "in"
            return lambda number: (number in operand) == wanted
        compare, limit = COMPARISONS[self.op], evaluate(operand, values)
        return lambda number: compare(number, limit)


def meets(term: Term, condition: Condition) -> Term:
    """Return the expression that is true when the term meets the condition."""
    operand = condition.operand
    if not isinstance(operand, Domain):
        return Op(condition.op, (term, operand))
    inside = any_of(
        [
            Op("eq", (term, low))
            if low == high
            else Op("and", (Op("ge", (term, low)), Op("le", (term, high))))
            for low, high in operand.intervals
        ]
    )
    return inside if condition.op == "in" else Op("not", (inside,))


def any_of(terms: list[Term]) -> Term:
    """Return the disjunction of any number of conditions."""
    return Op("or", tuple(terms)) if len(terms) > 1 else terms[0] if terms else 0


class Constraint(Record):
    """A relation over terms. Its meaning is `holds`, which shares no code with the propagators."""

    __slots__ = ()

    def holds(self, values: Sequence[int]) -> bool:
        """Tell whether the constraint is satisfied. `values` is indexed by `Var.index`."""
        try:
            return self._holds(values)
        except ZeroDivisionError:
            return False

    def _holds(self, values: Sequence[int]) -> bool:
        """Evaluate every term before deciding, so that no zero divisor is passed over."""
        raise NotImplementedError

    def parts(self) -> Iterator[object]:
        """Yield the fields that may hold terms, as terms or nested tuples of terms."""
        for name in self.__match_args__:
            value = getattr(self, name)
            if name == "conditions":
                yield tuple(condition.operand for condition in value)
            elif name not in ("transitions", "setups"):
                yield value.operand if isinstance(value, Condition) else value

    def scope(self) -> list[Var]:
        """Return the variables that the constraint reads, each once."""
        return list(dict.fromkeys(variables_in(self.parts())))

    def __bool__(self) -> NoReturn:
        raise TypeError("a constraint has no truth value before solving: give it to Problem.add")
