"""The shapes of node that have a primitive of their own."""

from collections.abc import Iterable

from mabsolve.lowering.builder import LIMIT
from mabsolve.lowering.expressions import nodes
from mabsolve.lowering.expressions.nodes import Node
from mabsolve.lowering.expressions.primitives import (
    Literal,
)


def expanded(node: Node) -> nodes.Linear:
    """Return left - right of a comparison."""
    return nodes.linear([(1, node[1])] if node[0] == "in" else [(1, node[1]), (-1, node[2])])


def is_plain(terms: Iterable[Node]) -> bool:
    return all(term[0] == "var" for term in terms)


def is_linear(node: Node) -> bool:
    return type(node) is int or node[0] in ("var", "add") or (node[0] == "mul" and type(node[2]) is int)


def is_range(node: Node) -> bool:
    """Whether a predicate compares one variable with a constant."""
    if node[0] not in ("le", "eq", "ne"):
        return False
    terms, _ = expanded(node)
    return len(terms) == 1 and is_plain(terms)


def _shifted(node: Node) -> tuple[int, int] | None:
    """Return (x, offset) if the node is written x, x + a or x + a + b."""
    if type(node) is int:
        return None
    if node[0] == "var":
        return node[1], 0
    if node[0] == "add" and len(node) == 3 and type(node[2]) is int and node[1][0] == "var":
        return node[1][1], node[2]
    if node[0] == "add" and len(node) == 4 and type(node[2]) is type(node[3]) is int and node[1][0] == "var":
        return node[1][1], node[2] + node[3]
    return None


def direct_pair(node: Node) -> tuple[int, int, int] | None:
    """Return (x, y, gap) if the predicate is written x + gap op y, up to the side of the constant."""
    if node[0] in ("le", "eq", "ne") and (left := _shifted(node[1])) and (right := _shifted(node[2])):
        return (left[0], right[0], left[1] - right[1]) if left[0] != right[0] else None
    return None


def precedence(node: Node) -> tuple[int, int, int] | None:
    """Return (x, y, gap) if the predicate is x + gap <= y."""
    if node[0] == "le":
        if pair := direct_pair(node):
            return pair
        terms, gap = expanded(node)
        if sorted(terms.values()) == [-1, 1] and is_plain(terms):
            y, x = sorted(terms, key=terms.__getitem__)
            return x[1], y[1], gap
    return None


def forbidden_distance(node: Node) -> tuple[Node, int] | None:
    """Return (a, gap) if the predicate is |a| != gap, with a linear in variables and gap >= 0."""
    if node[0] == "ne" and type(node[2]) is int and node[2] >= 0 and node[1][0] == "abs":
        if is_plain(nodes.linear([(1, node[1][1])])[0]):
            return node[1][1], node[2]
    return None


def is_piecewise_linear(node: Node) -> bool:
    """Whether the node is a chain of sums, multiples, minima, maxima and absolute values on one variable."""
    if node[0] == "var":
        return True
    operands = [operand for operand in node[1:] if type(operand) is not int]
    return (
        node[0] in ("add", "mul", "min", "max", "abs")
        and len(operands) == 1
        and is_piecewise_linear(operands[0])
    )


def direct_literal(node: Node) -> Literal | None:
    """Return the literal of `x op constant`, the commonest predicate, without expanding it."""
    if node[0] in ("le", "eq", "ne"):
        op, a, b = node
        if type(b) is int and a[0] == "var":
            return Literal(a[1], -LIMIT if op == "le" else b, b, op != "ne")
        if type(a) is int and b[0] == "var" and op == "le":
            return Literal(b[1], a, LIMIT, True)
    return None
