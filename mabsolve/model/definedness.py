"""Where a term has a value. It has none at a zero divisor or an index out of range, however deep in it."""

from collections.abc import Iterable
from operator import is_not

from mabsolve.model.logic import all_of, clamped, is_position, op
from mabsolve.model.terms import Op, Term, Terms, operations_in

PARTIAL = frozenset(["div", "mod", "pow", "element", "matrix"])
"""The operators that have no value for some operands."""


def is_total(parts: Iterable[object]) -> bool:
    return not any(each.op in PARTIAL for each in operations_in(parts))


def true_where_defined(condition: Term, parts: Iterable[object] = ()) -> Term:
    """Return a condition that has a value everywhere. It is false where this one or a part has none."""
    guards: list[Term] = []
    done: dict[int, Term] = {}
    for each in operations_in([*parts, condition]):
        operands = tuple([done.get(id(arg), arg) for arg in each.args])
        if each.op in PARTIAL:
            guard, operands = _guarded(each.op, operands)
            guards.append(guard)
        if any(map(is_not, operands, each.args)):
            done[id(each)] = Op(each.op, operands)
    return all_of([*guards, done.get(id(condition), condition)])


def _guarded(name: str, operands: Terms) -> tuple[Term, Terms]:
    """Return where an operation has a value, and operands that are harmless elsewhere."""
    first, second, *rest = operands
    if name == "element":
        return is_position(first, len(rest) + 1), (clamped(first, len(rest) + 1), *operands[1:])
    if name == "matrix":
        width = int(rest[0])
        height = (len(rest) - 1) // width
        guard = op("and", is_position(first, height), is_position(second, width))
        return guard, (clamped(first, height), clamped(second, width), *rest)
    if isinstance(second, int) and second > 0:
        return 1, operands
    guard = op("or", op("ne", first, 0), op("ge", second, 0)) if name == "pow" else op("ne", second, 0)
    return guard, (first, op("if", guard, second, 1))
