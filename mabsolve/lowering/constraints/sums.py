"""The sum constraint."""

from collections.abc import Iterable

from mabsolve.lowering.builder import SMALLEST_INTERVAL, Builder
from mabsolve.lowering.expressions import nodes
from mabsolve.lowering.expressions.literals import signed_flag
from mabsolve.lowering.expressions.primitives import (
    Terms,
    merged_terms,
    post_linear,
    post_range,
    sum_variable,
)
from mabsolve.lowering.expressions.translation import define, literal, node_of, require_condition
from mabsolve.model import Domain, Sum, Term, Var

__all__ = ["linear_terms", "lower_sum", "post_linear"]


def _by_variable(builder: Builder, terms: dict[nodes.Node, int]) -> dict[nodes.Node, int]:
    """Merge the tests on each small variable into one term, whose bounds are tighter than their sum's."""
    groups: dict[nodes.Node, list[nodes.Node]] = {}
    for node in terms:
        builder.step()
        xs = list(nodes.scope_of(node)) if node[0] in nodes.PREDICATES else []
        small = len(xs) == 1 and builder.domains[xs[0]].size < SMALLEST_INTERVAL
        groups.setdefault(xs[0] if small else node, []).append(node)
    grouped: dict[nodes.Node, int] = {}
    for group in groups.values():
        node, weight = group[0], terms[group[0]]
        if len(group) > 1:
            total = nodes.make("add", *(nodes.make("mul", test, terms[test]) for test in group))
            node, weight = ("var", define(builder, total)), 1
        grouped[node] = grouped.get(node, 0) + weight
    return grouped


def linear_terms(
    builder: Builder, coeffs: Iterable[Term], terms: Iterable[Term], *, grouped: bool = False
) -> Terms:
    """Expand a sum whose terms and coefficients may be expressions. `grouped` is tighter, but slower."""
    weights, xs, products = [], [], []
    for coeff, term in zip(coeffs, terms, strict=True):
        if type(term) is Var and type(coeff) is int:
            weights.append(coeff)
            xs.append(term.index)
        else:
            node, factor = node_of(builder, term), node_of(builder, coeff)
            products.append((factor, node) if type(factor) is int else (1, nodes.make("mul", node, factor)))
    builder.step(len(xs))
    if not products:
        return merged_terms(builder, weights, xs)
    expanded, constant = nodes.linear(products)
    if grouped:
        expanded = _by_variable(builder, expanded)
    for node, weight in expanded.items():
        builder.poll()
        if node[0] in nodes.PREDICATES and node not in builder.helpers:
            x, positive = signed_flag(builder, literal(builder, node))
            if not positive:
                constant, weight = constant + weight, -weight
        else:
            x = define(builder, node)
        weights.append(weight)
        xs.append(x)
    merged = merged_terms(builder, weights, xs)
    return merged._replace(constant=merged.constant + constant)


def lower_sum(builder: Builder, constraint: Sum) -> None:
    op, operand = constraint.condition.op, constraint.condition.operand
    coeffs, terms = constraint.coeffs, constraint.terms
    if isinstance(operand, Domain):
        total = linear_terms(builder, coeffs, terms)
        if op == "in" and len(operand.intervals) == 1:
            post_range(builder, total, operand.min, operand.max)
        else:
            require_condition(builder, sum_variable(builder, total), constraint.condition)
        return
    if not isinstance(operand, int):
        coeffs, terms, operand = (*coeffs, -1), (*terms, operand), 0
    total = linear_terms(builder, coeffs, terms)
    if op == "ne":
        post_linear(builder, total.coeffs, total.xs, op, operand - total.constant)
    else:
        low = None if op[0] == "l" else operand + (op == "gt")
        post_range(builder, total, low, None if op[0] == "g" else operand - (op == "lt"))
