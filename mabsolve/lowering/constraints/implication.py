"""Constraints under a condition. They are lowered as ever, and their propagators wait for the condition.

Lowering also narrows domains and makes helpers, which must not bind where the condition is false. So a
variable that it narrows is replaced by a copy, and each helper or copy takes its least value there.
"""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from mabsolve.lowering.binary import compiled_alone
from mabsolve.lowering.builder import Builder, Inconsistent, Post
from mabsolve.lowering.dispatch import lower_constraint
from mabsolve.lowering.expressions.literals import any_literal, flag_of, is_true, set_literal
from mabsolve.lowering.expressions.primitives import Literal, post_clause
from mabsolve.lowering.expressions.translation import truth_flag
from mabsolve.model import Domain, Implication
from mabsolve.model.terms import variables_in
from mabsolve.propagation.propagator import Propagator
from mabsolve.propagation.propagators.clause import RangeClause
from mabsolve.propagation.propagators.comparisons import Equal
from mabsolve.propagation.propagators.conditional import Conditional
from mabsolve.propagation.store import Store


def conditional_propagator(
    store: Store,
    scope: Sequence[int],
    factory: Callable[..., Any],
    arguments: tuple[Any, ...],
    builder: Builder,
) -> Propagator | None:
    """The last of the scope is the condition."""
    try:
        post = compiled_alone(builder, (factory, scope[:-1], arguments))
        made: Propagator | None = post and Conditional.around(
            store, scope, partial(post[0], store, post[1], *post[2])
        )
    except Inconsistent:
        return RangeClause(store, scope[-1:], [(0, 0, True)])
    return made


def lower_implication(builder: Builder, constraint: Implication) -> None:
    flag = truth_flag(builder, constraint.condition)
    if builder.domains[flag].size == 1:
        for each in constraint.consequences if builder.low(flag) else ():
            lower_constraint(builder, each)
        return
    domains, first_helper, inner = builder.domains, len(builder.domains), builder.conditional()
    parts = [part for each in constraint.consequences for part in each.parts()]
    before = {variable.index: domains[variable.index] for variable in variables_in(parts)}
    try:
        for each in constraint.consequences:
            builder.step()
            lower_constraint(inner, each)
        inner.post_postponed()
        narrowed: dict[int, Domain] | None = {x: domains[x] for x in before if domains[x] is not before[x]}
    except Inconsistent:
        narrowed = None
    for x, domain in before.items():
        domains[x] = domain
    builder.revision += 1
    if narrowed is None:
        del domains[first_helper:], builder.branchable[first_helper:]
        builder.restrict(flag, Domain.range(0, 0))
    else:
        _adopt(builder, inner, flag, narrowed, first_helper)


def _adopt(
    builder: Builder, inner: Builder, flag: int, narrowed: dict[int, Domain], first_helper: int
) -> None:
    """Post what the inner builder has, under the flag."""
    read = {x for _, scope, _ in inner.posted for x in scope} if narrowed else set()
    copies = {
        x: builder.new_variable(domain, branchable=False) for x, domain in narrowed.items() if x in read
    }
    for helper in range(first_helper, len(builder.domains)):
        least = builder.low(helper)
        post_clause(builder, [is_true(flag), Literal(helper, least, least, True)])
    builder.enumerated.update(copies.get(x, x) for x in inner.enumerated if x in read or x not in narrowed)
    builder.dense.update(copies.get(x, x) for x in inner.dense if x in read or x not in narrowed)
    for factory, scope, arguments in inner.posted:
        _post_under(builder, flag, (factory, [copies.get(x, x) for x in scope], arguments))
    for x, domain in narrowed.items():
        if x in copies:
            _post_under(builder, flag, (Equal, [x, copies[x]], (0,)))
        else:
            post_clause(builder, [~is_true(flag), set_literal(builder, x, domain)])


def _post_under(builder: Builder, flag: int, post: Post) -> None:
    factory, scope, arguments = post
    if factory is RangeClause:
        literals = [Literal(x, *ends) for x, ends in zip(scope, arguments[0], strict=True)]
        post_clause(builder, [~is_true(flag), *literals])
    elif factory is conditional_propagator:
        both = flag_of(builder, ~any_literal(builder, [~is_true(flag), ~is_true(scope[-1])]), None)
        builder.post(factory, [*scope[:-1], both], *arguments)
    else:
        builder.post(conditional_propagator, [*scope, flag], factory, arguments, builder.proxy)
