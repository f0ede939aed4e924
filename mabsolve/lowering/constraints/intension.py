"""Constraints given by an expression, and the simplest ones."""

from collections.abc import Callable
from typing import Any

from mabsolve.lowering.builder import Builder
from mabsolve.lowering.expressions.nodes import make, truth
from mabsolve.lowering.expressions.primitives import post_clause
from mabsolve.lowering.expressions.translation import condition_node, literal, node_of, require_node
from mabsolve.model import Clause, Condition, InDomain, Instantiation, Intension, Var
from mabsolve.model.terms import variables_in

Recipe = list[tuple[Callable[..., Any], list[int], tuple[Any, ...], list[int], list[int]]]
"""The posts of one row of a group, for other rows to copy. Each is a propagator, its scope, its arguments,
and the variables to enumerate and to keep dense, with each variable given as its position in the row."""


def _lower_row(builder: Builder, constraint: Intension) -> None:
    args = [arg if type(arg) is int else node_of(builder, arg) for arg in constraint.args]
    require_node(builder, truth(node_of(builder, constraint.template, args)))


def lower_intension(builder: Builder, constraint: Intension) -> None:
    """Rows of a group that differ only in the names of their variables repeat the first one's posts."""
    positions: dict[int, int] = {}
    signature: list[Any] = ["recipe", id(constraint.template)]
    for arg in constraint.args:
        if type(arg) is Var:
            signature.append((positions.setdefault(arg.index, len(positions)), builder.domains[arg.index]))
        elif type(arg) is int:
            signature.append(arg)
        else:
            return _lower_row(builder, constraint)
    key = tuple(signature)
    recipe: Recipe | None = builder.cache.get(key)
    if recipe is not None:
        xs = list(positions)
        for factory, scope, arguments, enumerated, dense in recipe:
            builder.posted.append((factory, [xs[i] for i in scope], arguments))
            builder.enumerated.update([xs[i] for i in enumerated])
            if dense:
                builder.dense.update([xs[i] for i in dense])
        return
    revision, first = builder.revision, len(builder.posted)
    _lower_row(builder, constraint)
    if builder.revision == revision and _has_only_parameters(builder, constraint):
        builder.cache[key] = [
            (
                factory,
                [positions[x] for x in scope],
                arguments,
                [positions[x] for x in scope if x in builder.enumerated],
                [positions[x] for x in scope if x in builder.dense],
            )
            for factory, scope, arguments in builder.posted[first:]
        ]


def _has_only_parameters(builder: Builder, constraint: Intension) -> bool:
    key = ("template", id(constraint.template))
    if key not in builder.cache:
        # Holding the template keeps its id from being reused.
        builder.cache[key] = (not any(True for _ in variables_in([constraint.template])), constraint.template)
    return bool(builder.cache[key][0])


def lower_in_domain(builder: Builder, constraint: InDomain) -> None:
    node = node_of(builder, constraint.term)
    require_node(builder, condition_node(builder, node, Condition("in", constraint.domain)))


def lower_instantiation(builder: Builder, constraint: Instantiation) -> None:
    for term, value in zip(constraint.terms, constraint.values, strict=True):
        require_node(builder, make("eq", node_of(builder, term), node_of(builder, value)))


def lower_clause(builder: Builder, constraint: Clause) -> None:
    literals = [literal(builder, truth(node_of(builder, term))) for term in constraint.positive]
    literals += [~literal(builder, truth(node_of(builder, term))) for term in constraint.negative]
    post_clause(builder, literals)
