"""From what a user writes in Python to the constraints and objectives of a problem."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from mabsolve.model.constraint import COMPARISONS, Condition, Constraint
from mabsolve.model.counting import Sum
from mabsolve.model.errors import InputError
from mabsolve.model.objective import Objective
from mabsolve.model.quantity import Quantity
from mabsolve.model.relations import Intension
from mabsolve.model.terms import Op, Term, Terms, Var, as_integer, as_term


def as_constraints(items: Iterable[object]) -> Iterator[Constraint]:
    """Flatten nested collections of constraints and conditions."""
    for item in items:
        if isinstance(item, Constraint):
            yield item
        elif isinstance(item, Op) and item.op == "and":
            yield from map(_from_condition, item.args)
        elif isinstance(item, Var | Op):
            yield _from_condition(item)
        elif isinstance(item, bool | np.bool_):
            raise TypeError(
                f"expected a constraint, got {item}: Python has decided this comparison itself, as it does"
                " when neither side is a variable or an expression"
            )
        elif isinstance(item, Iterable) and not isinstance(item, str):
            yield from as_constraints(item)
        else:
            raise TypeError(f"expected a constraint, got the {type(item).__name__} {item!r}")


def as_objective(goals: Sequence[Term | Quantity], *, minimize: bool) -> Objective:
    """Return the objective for one expression, or the lexicographic one for several."""
    match goals:
        case []:
            raise InputError("objective: there is nothing to optimise")
        case [Quantity(distinct_of=terms)] if terms:
            kind = "nValues"
        case [Op(op="min" | "max" as op, args=terms)]:
            kind = op + "imum"
        case [goal]:
            terms, coeffs, constant = _linear([(as_term(goal), 1)])
            if constant or not terms:
                terms, coeffs = (*terms, constant), (*coeffs, 1)
            return Objective(minimize, "sum", terms, coeffs)
        case _:
            kind, terms = "lex", tuple(map(as_term, goals))
    return Objective(minimize, kind, terms, (1,) * len(terms))


def _from_condition(condition: Term) -> Constraint:
    """A comparison of sums becomes a `Sum`, which is propagated as a whole."""
    if isinstance(condition, Op) and condition.op in COMPARISONS and len(condition.args) == 2:
        left, right = condition.args
        terms, coeffs, constant = _linear([(left, 1), (right, -1)])
        if len(terms) > 2:
            return Sum(terms, coeffs, Condition(condition.op, -constant))
    return Intension(condition)


def _linear(weighted: list[tuple[Term, int]]) -> tuple[Terms, Terms, int]:
    """Write a weighted sum as terms, coefficients and a constant. What is not linear stays one term."""
    coeffs: dict[Var | Op, int] = {}
    constant = 0
    pending = weighted[::-1]
    while pending:
        term, weight = pending.pop()
        match term:
            case int():
                constant += weight * term
            case Op(op="add", args=args):
                pending += [(arg, weight) for arg in reversed(args)]
            case Op(op="sub", args=(left, right)):
                pending += [(right, -weight), (left, weight)]
            case Op(op="neg", args=(operand,)):
                pending.append((operand, -weight))
            case Op(op="mul", args=(int(factor), operand) | (operand, int(factor))):
                pending.append((operand, weight * factor))
            case _:
                coeffs[term] = coeffs.get(term, 0) + weight
    return tuple(coeffs), tuple(map(as_integer, coeffs.values())), as_integer(constant)
