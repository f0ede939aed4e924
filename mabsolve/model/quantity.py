"""Quantities: the operations whose value a global constraint computes. XCSP3 has no operator for them.

Their operands are flat, so that whatever walks an expression needs to know nothing of them:
element(index, *cells), matrix(row, column, width, *cells), nValues(len(excepted), *excepted, *terms),
argmin(*terms) and argmax(*terms).
"""

from collections.abc import Sequence
from itertools import chain
from typing import TypeGuard, cast

from mabsolve.model.connection import Element, ElementMatrix, ExtremumArg
from mabsolve.model.constraint import Condition, Constraint
from mabsolve.model.counting import NValues
from mabsolve.model.evaluation import QUANTITIES
from mabsolve.model.terms import Op, Term, Terms


def is_quantity(term: object) -> TypeGuard[Op]:
    return isinstance(term, Op) and term.op in QUANTITIES


def list_cell(cells: Terms, index: Term) -> Op:
    return Op("element", (index, *cells))


def matrix_cell(rows: Sequence[Terms], row: Term, column: Term) -> Op:
    return Op("matrix", (row, column, len(rows[0]), *chain.from_iterable(rows)))


def distinct_count(terms: Terms, excepted: tuple[int, ...] = ()) -> Op:
    return Op("nValues", (len(excepted), *excepted, *terms))


def constrained(quantity: Op, condition: Condition) -> Constraint:
    """Return the constraint that the quantity has a value, and that this meets the condition."""
    match quantity.op, quantity.args:
        case "element", args:
            return Element(args[1:], args[0], condition)
        case "matrix", (row, column, int(width), *cells):
            rows = tuple(tuple(cells[start : start + width]) for start in range(0, len(cells), width))
            return ElementMatrix(rows, row, column, condition)
        case "nValues", (int(count), *rest):
            return NValues(tuple(rest[count:]), condition, cast(tuple[int, ...], tuple(rest[:count])))
    return ExtremumArg(quantity.args, condition, maximum=quantity.op == "argmax", rank="first")
