"""The value of an expression, in exact integers.

Evaluation is strict: every operand is computed, so `or` and `if` hide neither a zero divisor nor an index out
of range.
"""

import operator
from collections.abc import Callable, Sequence
from math import prod
from typing import NamedTuple

from mabsolve.model.assignment import STRIDE, Assignment, count_steps, current, paced, poll
from mabsolve.model.errors import OutOfRange
from mabsolve.model.terms import Evaluator, Op, Param, Term, Terms, Var

_MAX_BITS = 2**16
_CHEAP = 32
"""An expression that takes more steps than this is computed once for an assignment."""
_CALL_STEPS, _OPERAND_STEPS = 10, 3
"""The effort of evaluating an expression, and of each operand in it."""


def _div(a: int, b: int) -> int:
    quotient = abs(a) // abs(b)
    return quotient if (a < 0) == (b < 0) else -quotient


def _pow(base: int, exponent: int) -> int:
    if abs(base) > 1 and exponent < 0:
        return 0
    if abs(base) > 1 and exponent * base.bit_length() > _MAX_BITS:
        raise OverflowError("a power is too large to compute")
    power: int = base ** abs(exponent)
    return _div(1, power) if exponent < 0 else power


class Operator(NamedTuple):
    """An operator's meaning and how many operands it takes (`most` is None for any number)."""

    function: Callable[..., int]
    least: int
    most: int | None


OPERATORS = {
    "neg": Operator(operator.neg, 1, 1),
    "abs": Operator(abs, 1, 1),
    "sqr": Operator(lambda a: a * a, 1, 1),
    "add": Operator(lambda *args: sum(args), 1, None),
    "sub": Operator(operator.sub, 2, 2),
    "mul": Operator(lambda *args: prod(args), 1, None),
    "div": Operator(_div, 2, 2),
    "mod": Operator(lambda a, b: a - b * _div(a, b), 2, 2),
    "pow": Operator(_pow, 2, 2),
    "min": Operator(lambda *args: min(args), 1, None),
    "max": Operator(lambda *args: max(args), 1, None),
    "dist": Operator(lambda a, b: abs(a - b), 2, 2),
    "lt": Operator(operator.lt, 2, 2),
    "le": Operator(operator.le, 2, 2),
    "ge": Operator(operator.ge, 2, 2),
    "gt": Operator(operator.gt, 2, 2),
    "eq": Operator(lambda *args: len(set(args)) == 1, 2, None),
    "ne": Operator(lambda *args: len(set(args)) == len(args), 2, None),
    "not": Operator(operator.not_, 1, 1),
    "and": Operator(lambda *args: all(args), 1, None),
    "or": Operator(lambda *args: any(args), 1, None),
    "xor": Operator(lambda *args: sum(map(bool, args)) % 2, 1, None),
    "iff": Operator(lambda *args: all(args) or not any(args), 2, None),
    "imp": Operator(lambda a, b: not a or b != 0, 2, 2),
    "if": Operator(lambda test, a, b: a if test else b, 3, 3),
    "in": Operator(lambda a, *members: a in members, 1, None),
    "notin": Operator(lambda a, *members: a not in members, 1, None),
}


def _position(index: int, count: int) -> int:
    if not 0 <= index < count:
        raise OutOfRange(f"the index {int(index)} is outside 0..{count - 1}")
    return index


def _matrix(row: int, column: int, width: int, *cells: int) -> int:
    return cells[_position(row, len(cells) // width) * width + _position(column, width)]


QUANTITIES: dict[str, Callable[..., int]] = {
    "element": lambda index, *cells: cells[_position(index, len(cells))],
    "matrix": _matrix,
    "nValues": lambda count, *rest: len(set(rest[count:]).difference(rest[:count])),
    "argmin": lambda *args: args.index(min(args)),
    "argmax": lambda *args: args.index(max(args)),
}
"""Apart from `OPERATORS`, since no file may use them. `quantity` builds them."""

FUNCTIONS = {name: each.function for name, each in OPERATORS.items()} | QUANTITIES

_ON_TWO_OPERANDS: dict[str, Callable[..., int]] = {
    "add": operator.add,
    "mul": operator.mul,
    "eq": operator.eq,
    "ne": operator.ne,
}


def evaluator(term: Term | Param) -> Evaluator:
    """Return a function that computes `term`. An `Op` keeps its own, so a template is compiled once."""
    if isinstance(term, Op):
        if term.evaluator is None:
            term.evaluator = _on_variable(term) or _compiled(term)
        return term.evaluator
    if isinstance(term, Var):
        position = term.index
        return lambda values, _: values[position]
    if isinstance(term, Param):
        position = term.index
        return lambda _, args: args[position]
    return lambda _values, _args: term


def _on_variable(term: Op) -> Evaluator | None:
    """One closure in place of three for the likes of `eq(x,3)`, of which a list may hold thousands."""
    if len(term.args) != 2:
        return None
    variable, constant = term.args
    if not isinstance(variable, Var) or not isinstance(constant, int):
        return None
    function, position = _ON_TWO_OPERANDS.get(term.op, FUNCTIONS[term.op]), variable.index
    return lambda values, _: function(values[position], constant)


def _compiled(term: Op) -> Evaluator:
    compute = _apply(term.op, list(map(evaluator, paced(term.args))))
    cost = len(term.args)
    for arg in term.args:
        if type(arg) is Op:
            cost += arg.cost
    if cost > _CHEAP:
        poll()
        return _remembered(compute, cost)
    term.cost = cost
    return compute


def _remembered(compute: Evaluator, cost: int) -> Evaluator:
    """Make the time follow the distinct subexpressions, however often they are reused."""

    def recall(values: Sequence[int], args: Sequence[int]) -> int:
        assignment = current.get()
        if assignment is None or assignment.values is not values:
            with Assignment(values):
                return _remembered(compute, cost)(values, args)
        known = assignment.known.get(compute)
        if known is None or known[0] is not args:
            poll()
            assignment.steps += _CALL_STEPS + _OPERAND_STEPS * cost
            known = assignment.known[compute] = args, compute(values, args)
            # Repeated squaring would fill the memory.
            if int(known[1]).bit_length() > _MAX_BITS:
                raise OverflowError("a product is too large to compute")
        return known[1]

    return recall


def _apply(op: str, operands: list[Evaluator]) -> Evaluator:
    function = FUNCTIONS[op]
    if len(operands) == 2:
        function = _ON_TWO_OPERANDS.get(op, function)
        left, right = operands
        return lambda values, args: function(left(values, args), right(values, args))
    if len(operands) > STRIDE:
        return lambda values, args: function(*[operand(values, args) for operand in paced(operands)])
    return lambda values, args: function(*[operand(values, args) for operand in operands])


def evaluate(term: Term, values: Sequence[int], args: Sequence[int] = ()) -> int:
    """Return the value of `term`, in which `args` stand for the `Param`s.

    Where it has none, raise ZeroDivisionError or its subclass OutOfRange.
    """
    if type(term) is Var:
        return values[term.index]
    if isinstance(term, int):
        return term
    value = int(evaluator(term)(values, args))
    count_steps(_CALL_STEPS + _OPERAND_STEPS * term.cost if type(term) is Op else _CALL_STEPS)
    return value


def evaluate_all(terms: Terms, values: Sequence[int]) -> list[int]:
    if len(terms) > _CHEAP:
        assignment = current.get()
        if assignment is None or assignment.values is not values:
            with Assignment(values):  # The terms may have an expression in common.
                return evaluate_all(terms, values)
        assignment.steps += len(terms)
    return [
        values[term.index] if type(term) is Var else term if type(term) is int else evaluate(term, values)
        for term in (terms if len(terms) <= STRIDE else paced(terms))
    ]
