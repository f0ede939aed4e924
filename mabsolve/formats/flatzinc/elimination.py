"""Linear constraints that follow from a model's own, by Fourier-Motzkin elimination."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from math import gcd
from typing import Any, NamedTuple

from mabsolve.formats.flatzinc.flat import INFINITY, Call, Cell, Integers, Numbers
from mabsolve.formats.flatzinc.primitives import PRIMITIVES

MOST_TERMS = 100_000
"""In all the inequalities that are derived, whose number can grow exponentially."""
_LARGEST = 2**40
"""An inequality with a larger coefficient or limit is left out."""


class _Row(NamedTuple):
    """The weighted sum is at most the limit."""

    coeffs: dict[Cell, int]
    limit: int


def linear_form(call: Call) -> tuple[str, tuple[int, ...], tuple[Any, ...], int] | None:
    """Return the relation, coefficients, items and limit of a comparison, whether or not it is reified."""
    match call.name.removesuffix("_reif").split("_"):
        case "int", "lin", op:
            return op, call.args[0].items, call.args[1].items, call.args[2]
        case "int", "plus":
            return "eq", (1, 1, -1), call.args, 0
        case "int", ("eq" | "ne" | "le" | "lt" | "ge" | "gt") as op:
            if any(type(arg) is int and abs(arg) == INFINITY for arg in call.args):
                return None
            coeffs = (-1, 1) if op in ("ge", "gt") else (1, -1)
            return op if op in ("eq", "ne") else "le", coeffs, call.args[:2], -(op in ("lt", "gt"))
    return None


def _row(terms: list[tuple[int, Any]], limit: int) -> _Row:
    coeffs: dict[Cell, int] = defaultdict(int)
    for coeff, item in terms:
        if isinstance(item, Cell):
            coeffs[item] += coeff
        else:
            limit -= coeff * item
    # The sum is a multiple of the divisor, so the limit rounds down.
    divisor = gcd(*coeffs.values()) or 1
    return _Row({cell: coeff // divisor for cell, coeff in coeffs.items() if coeff}, limit // divisor)


def _rows(calls: list[Call]) -> Iterator[_Row]:
    for call in calls:
        if not call.name.endswith("_reif") and (form := linear_form(call)):
            op, coeffs, items, limit = form
            for sign in {"le": (1,), "eq": (1, -1), "ne": ()}[op]:
                yield _row([(sign * a, item) for a, item in zip(coeffs, items, strict=True)], sign * limit)


def _bounds(cells: list[Cell]) -> Iterator[_Row]:
    for cell in cells:
        for sign, bound in ((1, cell.high), (-1, cell.low)):
            if isinstance(bound, int):
                yield _Row({cell: sign}, sign * bound)


def _without(cell: Cell, upper: _Row, lower: _Row) -> _Row:
    scaled = ((upper, -lower.coeffs[cell]), (lower, upper.coeffs[cell]))
    terms = [(factor * coeff, item) for row, factor in scaled for item, coeff in row.coeffs.items()]
    return _row(terms, sum(factor * row.limit for row, factor in scaled))


def implied_calls(calls: list[Call], cells: list[Cell], line: int) -> Iterator[Call]:
    """Yield constraints that every solution satisfies, and in which at most one of the cells is left."""
    listed, budget = set(cells), MOST_TERMS
    rows: dict[Cell, dict[int, _Row]] = {cell: {} for cell in cells}

    def keep(row: _Row) -> None:
        for cell in listed.intersection(row.coeffs):
            rows[cell][id(row)] = row

    for row in (*_rows(calls), *_bounds(cells)):
        keep(row)
    for cell in sorted(cells, key=lambda cell: len(rows[cell])):
        involved = list(rows[cell].values())
        for row in involved:
            for other in listed.intersection(row.coeffs):
                del rows[other][id(row)]
        uppers, lowers = ([row for row in involved if row.coeffs[cell] * sign > 0] for sign in (1, -1))
        for upper, lower in product(uppers, lowers):
            budget -= len(upper.coeffs) + len(lower.coeffs)
            if budget < 0:
                return
            row = _without(cell, upper, lower)
            if max(map(abs, (row.limit, *row.coeffs.values()))) <= _LARGEST:
                keep(row)
                if len(listed.intersection(row.coeffs)) <= 1:
                    items = tuple(row.coeffs)
                    args = Numbers(tuple(row.coeffs.values())), Integers(items, items), row.limit
                    yield Call("int_lin_le", PRIMITIVES["int_lin_le"], args, line)
