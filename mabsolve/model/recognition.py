"""From what a user writes in Python to the constraints and objectives of a problem."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from mabsolve.model.arguments import is_collection, members
from mabsolve.model.constraint import COMPARISONS, Condition, Constraint
from mabsolve.model.counting import Sum
from mabsolve.model.domain import Domain
from mabsolve.model.errors import InputError
from mabsolve.model.implication import Implication
from mabsolve.model.objective import Objective
from mabsolve.model.quantity import constrained, is_quantity
from mabsolve.model.relations import Intension
from mabsolve.model.terms import Op, Term, Terms, Var, as_integer, as_term

Indexes = tuple[int, ...]
_Weighted = list[tuple[Term, int]]

MIRRORED = {"lt": "gt", "le": "ge", "ge": "le", "gt": "lt", "eq": "eq", "ne": "ne"}
MOST_REPEATS = 4
"""Each plain comparison of a quantity repeats its list. After this many, they share one variable."""


def as_constraints(items: Iterable[object]) -> Iterator[Constraint]:
    """Flatten nested collections of constraints and conditions."""
    return (constraint for _, constraint in indexed_constraints(items))


def indexed_constraints(items: Iterable[object]) -> Iterator[tuple[Indexes, Constraint]]:
    """As `as_constraints`, with the position of each in every collection or conjunction around it."""
    repeats: Counter[Op] = Counter()
    for indexes, item in _statements(items, ()):
        if isinstance(item, Constraint):
            yield indexes, item
        elif (plain := _on_quantity(item)) and repeats[plain[0]] < MOST_REPEATS:
            repeats[plain[0]] += 1
            yield indexes, constrained(*plain)
        else:
            yield indexes, _from_condition(item)


def implication(condition: Term, consequence: object) -> Constraint | Op:
    """Return what `condition.implies(consequence)` stands for."""
    if isinstance(consequence, Term | np.integer | np.bool_):
        return Op("imp", (condition, as_term(consequence)))
    return Implication(condition, tuple(as_constraints([consequence])))


def _statements(items: Iterable[object], outer: Indexes) -> Iterator[tuple[Indexes, Constraint | Term]]:
    for position, item in enumerate(items):
        indexes = (*outer, position)
        if isinstance(item, Op) and item.op == "and" and not _on_quantity(item):
            yield from (((*indexes, k), conjunct) for k, conjunct in enumerate(_conjuncts(item)))
        elif isinstance(item, Constraint | Var | Op):
            yield indexes, item
        elif isinstance(item, bool | np.bool_):
            raise TypeError(
                f"expected a constraint, got {item}: Python has decided this comparison itself, as it does"
                " when neither side is a variable or an expression. If a side is a sum() that may be empty,"
                " write total() in its place"
            )
        elif is_collection(item) and not isinstance(item, str | bytes):
            yield from _statements(members("add", item, ordered=False), indexes)
        else:
            raise TypeError(f"expected a constraint, got the {type(item).__name__} {item!r}")


def as_objective(goals: Sequence[Term], *, minimize: bool) -> Objective:
    """Return the objective for one expression, or the lexicographic one for several."""
    if any(map(is_collection, goals)):
        raise TypeError(
            "objective: expected a term, got a collection: write total(terms) for a sum,"
            " or give the terms one by one for a lexicographic order"
        )
    match goals:
        case []:
            raise InputError("objective: there is nothing to optimise")
        case [Op(op="nValues", args=(int(0), _, *_) as args)]:
            kind, terms = "nValues", args[1:]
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


def _conjuncts(conjunction: Op) -> Iterator[Term]:
    """Yield each operand of nested `and`s once."""
    pending: list[Term] = [conjunction]
    seen: set[int] = set()
    while pending:
        term = pending.pop()
        if id(term) not in seen:
            seen.add(id(term))
            if isinstance(term, Op) and term.op == "and" and not _on_quantity(term):
                pending += reversed(term.args)
            else:
                yield term


def _on_quantity(condition: Term) -> tuple[Op, Condition] | None:
    """Take apart a plain comparison of a quantity, or what `among` makes of one."""
    if not isinstance(condition, Op):
        return None
    match condition.op, condition.args:
        case op, (left, right) if op in COMPARISONS:
            if is_quantity(left):
                return left, Condition(op, right)
            if is_quantity(right):
                return right, Condition(MIRRORED[op], left)
        case "in", (term, *listed) if is_quantity(term):
            numbers = [value for value in listed if isinstance(value, int)]
            if len(numbers) == len(listed):
                return term, Condition("in", Domain.of(numbers))
        case "and", (Op(op="ge", args=(term, int(start))), Op(op="lt", args=(same, int(stop)))):
            if term is same and is_quantity(term):
                return term, Condition("in", Domain.range(start, stop - 1))
    return None


def _from_condition(condition: Term) -> Constraint:
    """A comparison of sums becomes a `Sum`, which is propagated as a whole."""
    if isinstance(condition, Op) and condition.op in COMPARISONS and len(condition.args) == 2:
        left, right = condition.args
        terms, coeffs, constant = _linear([(left, 1), (right, -1)])
        if len(terms) > 2:
            return Sum(terms, coeffs, Condition(condition.op, -constant))
    return Intension(condition)


def _linear(weighted: _Weighted) -> tuple[Terms, Terms, int]:
    """Write a weighted sum as terms, coefficients and a constant. What is not linear stays one term."""
    coeffs: dict[Var | Op, int] = {}
    weights: dict[Op, int] = {}
    finished: list[tuple[Op | None, _Weighted]] = []
    path: list[tuple[Op | None, _Weighted, Iterator[tuple[Term, int]]]] = [(None, weighted, iter(weighted))]
    while path:
        for term, _ in path[-1][2]:
            if isinstance(term, Op) and term not in weights and (parts := _summands(term)):
                weights[term] = 0
                path.append((term, parts, iter(parts)))
                break
            if not isinstance(term, int) and term not in weights:
                coeffs[term] = 0
        else:
            finished.append(path.pop()[:2])
    # In this order, a sum that is reused has its whole weight before it hands that down.
    constant = 0
    for whole, parts in reversed(finished):
        weight = 1 if whole is None else weights[whole]
        for term, factor in parts:
            if isinstance(term, int):
                constant += weight * factor * term
            elif isinstance(term, Op) and term in weights:
                weights[term] += weight * factor
            else:
                coeffs[term] += weight * factor
    return tuple(coeffs), tuple(map(as_integer, coeffs.values())), as_integer(constant)


def _summands(term: Op) -> _Weighted:
    """Return the operands of a linear operation with their factors, and nothing for any other."""
    match term.op, term.args:
        case "add", args:
            return [(arg, 1) for arg in args]
        case "sub", (left, right):
            return [(left, 1), (right, -1)]
        case "neg", (operand,):
            return [(operand, -1)]
        case "mul", (int(factor), operand) | (operand, int(factor)):
            return [(operand, factor)]
    return []
