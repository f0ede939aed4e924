"""The values of terms in a solution that is kept by variable name."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from math import prod
from typing import Any, cast

import numpy as np

from mabsolve.model.arguments import is_collection, members
from mabsolve.model.assignment import Assignment
from mabsolve.model.errors import InputError, OutOfRange
from mabsolve.model.evaluation import evaluate
from mabsolve.model.problem import NamedValues
from mabsolve.model.terms import Op, Term, Var, as_term, variables_in

Solution = Mapping[str, int | str]


def look_up(terms: Any, solution: Solution) -> Any:
    """Return the value of a term, an array of values for an array, and a list for any other collection."""
    leaves: list[Term] = []
    layout = _layout(terms, leaves)
    numbers = _numbers([leaf for leaf in leaves if isinstance(leaf, Op)], solution)
    try:
        with Assignment(numbers):
            found = [
                _value(leaf, solution) if isinstance(leaf, Var) else evaluate(leaf, numbers)
                for leaf in leaves
            ]
    except OutOfRange as error:
        raise InputError(f"value: in this solution, {error}") from None
    except ZeroDivisionError:
        raise InputError("value: in this solution, the expression divides by zero") from None
    return _filled(layout, iter(found))


def _layout(terms: Any, leaves: list[Term]) -> Any:
    """Collect the terms. Return None for one term, the shape for an array, and a list for a collection."""
    if isinstance(terms, np.ndarray):
        leaves += map(as_term, terms.flat)
        return terms.shape
    if is_collection(terms):
        return [_layout(item, leaves) for item in members("value", terms)]
    leaves.append(as_term(terms))
    return None


def _filled(layout: Any, values: Iterator[int | str]) -> Any:
    if layout is None:
        return next(values)
    if isinstance(layout, list):
        return [_filled(item, values) for item in layout]
    cells = np.fromiter(values, dtype=object, count=prod(layout)).reshape(layout)
    if not any(isinstance(cell, str) for cell in cells.flat):
        with suppress(OverflowError):
            return cells.astype(np.int64)
    return cells


def _value(variable: Var, solution: Solution) -> int | str:
    """A plain dict, such as a stored one, can tell a stranger only by its name or by its domain."""
    value = solution.get(variable) if isinstance(solution, NamedValues) else solution.get(variable.name)
    if value is None or not (isinstance(value, str) or value in variable.domain):
        raise InputError(f"value: the variable {variable.name} belongs to another problem")
    return value


def _numbers(expressions: list[Op], solution: Solution) -> Sequence[int]:
    """Return the values of the variables that the expressions read, by `Var.index`."""
    numbers: dict[int, int] = {}
    for variable in variables_in(expressions):
        value = _value(variable, solution)
        if isinstance(value, str):
            if not isinstance(solution, NamedValues):
                raise InputError(f"value: a stored solution cannot compute with the symbolic {variable.name}")
            value = solution.symbols.index(value)
        if numbers.setdefault(variable.index, value) != value:
            raise InputError(f"value: {variable.name} and another variable belong to different problems")
    return cast(Sequence[int], numbers)
